import { type Day, DAY_MS, formatDay, type Interval } from '#domain/calendar';
import { compacted, type Rows, rowsOf, type Sheet } from '#domain/cash';
import { getOrCreate } from '#domain/collections';
import type { LineTraits } from '#domain/metrics';
import { COUNTED_LINES_SQL } from '#platform/read-models';
import type { Invoice } from '#domain/records';
import { accountsOf } from './accounts';
import type { ReportContext } from '../engine/report-context';
import type { CachedLedger, LedgerKey, Reducer } from '../engine/ledger-cache/ledger-cache';

export interface CachedCash extends CachedLedger {
  rows: Rows;
}

interface Row {
  counted: string | null;
  cancel_day: Day | null;
}

const BYTES_PER_CUSTOMER = 300;
/** Filters and rates apply when the rows are read. */
const AS_BILLED = { keyOf: () => '', money: { knows: () => true, convert: (amount: number) => amount } };

export class CashReducer implements Reducer<Row, CachedCash> {
  readonly columns = `CASE WHEN set_aside_reason IS NULL THEN ${COUNTED_LINES_SQL} END AS counted, cancel_date - date '1970-01-01' AS cancel_day`;
  /** Rows name these by their place. */
  readonly kinds: { traits: LineTraits; sourceId: string; frequency: Interval | null }[] = [];
  private readonly places = new Map<string, number>();

  constructor(
    private readonly sheet: Sheet,
    private readonly timezone: string,
  ) {}

  fits({ settings, plans }: ReportContext): boolean {
    return (
      settings.timezone === this.timezone &&
      this.kinds.every(
        ({ traits, sourceId, frequency }) => plans.frequencyOf(sourceId, traits.planId) === frequency,
      )
    );
  }

  reduce(
    { source_id, customer_id, counted, cancel_day }: Row & LedgerKey,
    context: ReportContext,
  ): CachedCash {
    const customer = { sourceId: source_id, id: customer_id, name: null, email: null, cancelDay: cancel_day };
    const accounts = accountsOf(context, customer, counted ?? '[]', AS_BILLED);
    const rows = compacted(
      accounts.flatMap((account) =>
        rowsOf(this.sheet, account, (traits) => this.placeOf(traits, account.source ?? source_id, context)),
      ),
    );
    return {
      rows,
      bytes: BYTES_PER_CUSTOMER + rows.byteLength,
      holds: spanAround(
        context,
        accounts.flatMap(({ records }) => records),
      ),
    };
  }

  private placeOf(traits: LineTraits, sourceId: string, { plans }: ReportContext): number {
    const { planId, currency, paymentMethod, metered, discount } = traits;
    const key = `${sourceId}${currency}${metered ? 'm' : '-'}${discount ? 'd' : '-'}${planId === null ? '' : `=${planId}`}\0${paymentMethod ?? ''}`;
    return getOrCreate(
      this.places,
      key,
      () => this.kinds.push({ traits, sourceId, frequency: plans.frequencyOf(sourceId, planId) }) - 1,
    );
  }
}

/** Until the next of the lines' dates passes, and back to the last that did, or a day at most. */
function spanAround({ now, today, zone }: ReportContext, records: readonly Invoice[]): [number, number] {
  const span: [number, number] = [now - DAY_MS, Infinity];
  const recent = formatDay(today - 3);
  const note = (timestamp: string | null): void => {
    if (timestamp === null || timestamp < recent) return;
    const at = zone.instantOf(timestamp);
    if (at > now) span[1] = Math.min(span[1], at);
    else span[0] = Math.max(span[0], at);
  };
  for (const { date, paid_date, failed_date } of records) {
    note(date);
    note(paid_date);
    note(failed_date);
  }
  return span;
}
