import { type Day, formatDay, spelledDay } from '#domain/calendar';
import { getOrCreate, groupBy } from '#domain/collections';
import type { Invoice } from '#domain/records';
import type { Placed } from '../batch';
import { Groups } from '../compact/groups';
import { KeyIndex } from '../compact/key-index';
import { NumberList } from '../compact/number-list';
import { TextList } from '../compact/text-list';
import { isPeriodId, mayBeRowNumber } from '../records/line-ids';
import { isBilled } from '../records/line-terms';
import type { Row, SurveyedTable } from '../records/row';

/** A file of periods, and what shows that it is a newer export of earlier lines. */
interface Export {
  table: SurveyedTable;
  number: number;
  firstStart: Day;
  /** How many groups of like lines there were before it. */
  earlierGroups: number;
  /** The files, or HELD, with which it has a row in common. */
  sharesRowsWith: Set<number>;
}

/** A row that is like an earlier line in all but its dates. */
interface Candidate {
  file: Export;
  row: number;
  group: number;
  start: Day;
  end: Day;
  /** Where its line lies among the texts. */
  text: number;
  isHeld: boolean;
  slipDays: number;
}

/** Files are numbered from 1. */
const HELD = 0;
const VOIDED = -1;
const NO_END = 2 ** 31 - 1;
const MAX_CANDIDATES = 100_000;
const MAX_PAIRS_IN_GROUP = 10_000;
/** Shorter than any billing interval that such rows could be renewals in. */
const SLIP_DAYS = { anonymous: 6, named: 27 };

/**
 * A period's start is part of its id, so a corrected start would leave the old line counting beside the new one.
 * A row corrects a line that its file lacks if they differ only in their dates, overlap, and have no rival; and
 * if either the file is a newer export that should have had the line, or the start has moved by a few days.
 */
export class PeriodCorrections {
  private readonly ids = new KeyIndex();
  private readonly idTexts = new TextList();
  private readonly alike = new Groups();
  private readonly starts = new NumberList();
  private readonly ends = new NumberList();
  private readonly lastSeenIn = new NumberList();
  private readonly customerOf = new NumberList();
  private readonly customers = new KeyIndex();
  private readonly isCustomerInFiles = new NumberList();
  private readonly candidates: Candidate[] = [];
  private readonly candidateLines = new TextList();
  private readonly files: Export[] = [];
  private isRemembering = false;

  addHeld(line: Invoice): void {
    if (counts(line) && !this.ids.has(line.id)) {
      this.remember(line, HELD);
      this.customerOf.push(this.customers.add(line.customer_id));
    }
  }

  begin(table: SurveyedTable, isRemembering: boolean): void {
    this.files.push({
      table,
      number: this.files.length + 1,
      firstStart: NO_END,
      earlierGroups: this.alike.size,
      sharesRowsWith: new Set(),
    });
    this.isRemembering = isRemembering;
  }

  /** Returns true if the row may turn out to be a correction. */
  add(row: Row, line: Invoice): boolean {
    const file = this.files.at(-1);
    if (!file || (this.ids.size === 0 && !this.isRemembering)) return false;
    file.firstStart = Math.min(file.firstStart, spelledDay(line.date));
    const customer = this.customers.indexOf(line.customer_id);
    if (customer >= 0) this.isCustomerInFiles.set(customer, 1);
    const item = this.ids.indexOf(line.id);
    const seenIn = item < 0 ? null : this.lastSeenIn.at(item);
    if (seenIn !== null) {
      file.sharesRowsWith.add(seenIn);
      this.lastSeenIn.set(item, file.number);
    }
    if (!counts(line)) return false;
    // Two files that are imported again must give what they gave the first time, though the new line is now held.
    const mayCorrect = seenIn === null || (seenIn === HELD && file.number > 1);
    const isCandidate = mayCorrect && !hasOwnId(row) && this.propose(file, row, line, seenIn === HELD);
    if (seenIn === null && this.isRemembering) this.remember(line, file.number);
    return isCandidate;
  }

  /** The corrected lines, as void. Call after the last file. */
  *corrected(): Generator<Placed<Invoice>> {
    for (const candidates of groupBy(
      this.candidates,
      ({ file, group }) => `${file.number} ${group}`,
    ).values()) {
      const lacked = candidates[0] ? this.lacked(candidates[0]) : [];
      const pairs = this.pairsOf(candidates, lacked);
      for (const candidate of candidates) {
        const { file, row } = candidate;
        const item = pairs.get(candidate);
        if (item !== undefined) yield this.voided(candidate, item);
        else if (file.number > 1 && !candidate.isHeld) {
          file.table.warnings.add('like an earlier period but for its dates, and the two were added up', row);
        }
      }
    }
  }

  /** The held periods of the files' customers that no file has or corrects. Call last. */
  *staleIds(): Generator<string> {
    for (let item = 0; item < this.customerOf.length; item++) {
      const isStale =
        this.lastSeenIn.at(item) === HELD && this.isCustomerInFiles.at(this.customerOf.at(item));
      if (isStale) yield this.idTexts.at(item);
    }
  }

  private remember(line: Invoice, seenIn: number): void {
    this.ids.add(line.id);
    this.idTexts.push(line.id);
    this.alike.add(likenessOf(line));
    this.starts.push(spelledDay(line.date));
    this.ends.push(endOf(line));
    this.lastSeenIn.push(seenIn);
  }

  private propose(file: Export, { number: row }: Row, line: Invoice, isHeld: boolean): boolean {
    const group = this.alike.groupOf(likenessOf(line));
    if (group < 0 || group >= file.earlierGroups || this.candidates.length === MAX_CANDIDATES) return false;
    const text = this.candidateLines.push(JSON.stringify(line));
    const slipDays = line.subscription_id === null ? SLIP_DAYS.anonymous : SLIP_DAYS.named;
    this.candidates.push({
      file,
      row,
      group,
      start: spelledDay(line.date),
      end: endOf(line),
      text,
      isHeld,
      slipDays,
    });
    return true;
  }

  /** The earlier lines like this row that its file lacks. */
  private lacked({ file, group }: Candidate): number[] {
    return this.alike.itemsOf(group).filter((item) => {
      const seenIn = this.lastSeenIn.at(item);
      return seenIn !== VOIDED && seenIn < file.number;
    });
  }

  private pairsOf(candidates: readonly Candidate[], lacked: readonly number[]): Map<Candidate, number> {
    const pairs = new Map<Candidate, number>();
    if (candidates.length * lacked.length > MAX_PAIRS_IN_GROUP) return pairs;
    const claims = new Map<number, Candidate[]>();
    for (const candidate of candidates) {
      const fitting = lacked.filter((item) => this.corrects(candidate, item));
      for (const item of fitting) getOrCreate(claims, item, () => []).push(candidate);
      if (fitting.length === 1 && fitting[0] !== undefined) pairs.set(candidate, fitting[0]);
    }
    return new Map([...pairs].filter(([, item]) => claims.get(item)?.length === 1));
  }

  private corrects({ file, start, end, isHeld, slipDays }: Candidate, item: number): boolean {
    const [oldStart, oldEnd, seenIn] = [this.starts.at(item), this.ends.at(item), this.lastSeenIn.at(item)];
    if ((isHeld && seenIn === HELD) || Math.max(start, oldStart) >= Math.min(end, oldEnd)) return false;
    const isNewerExport = file.sharesRowsWith.has(seenIn);
    if (start !== oldStart && Math.abs(start - oldStart) <= slipDays) return isNewerExport || end === oldEnd;
    return isNewerExport && oldStart >= file.firstStart;
  }

  private voided({ file, row, text }: Candidate, item: number): Placed<Invoice> {
    const [date, end] = [formatDay(this.starts.at(item)), this.ends.at(item)];
    this.lastSeenIn.set(item, VOIDED);
    file.table.warnings.add(
      'differs only in its dates from an earlier period that this file lacks, so it was taken as a correction and ' +
        'that one was voided. If both count, give them different subscription ids',
      row,
    );
    const record: Invoice = {
      ...(JSON.parse(this.candidateLines.at(text)) as Invoice),
      id: this.idTexts.at(item),
      status: 'void',
      date,
      start_date: date,
      end_date: end === NO_END ? null : formatDay(end),
    };
    return { file: file.table.name, row, record, replaces: true };
  }
}

function counts({ id, type, status }: Invoice): boolean {
  return type === 'contract' && isBilled(status) && isPeriodId(id);
}

/** Its id does not depend on its start, so another id is another period. */
function hasOwnId(row: Row): boolean {
  const id = row.id('id');
  return id !== null && !mayBeRowNumber(id);
}

function likenessOf(line: Invoice): string {
  return `${line.customer_id}\0${line.subscription_id}\0${line.plan_id}\0${line.amount_cents}${line.currency}`;
}

function endOf({ end_date: end }: Invoice): Day {
  return end === null ? NO_END : spelledDay(end);
}
