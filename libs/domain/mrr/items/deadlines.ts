// Rules 7, 8 and 11: how long each period waits for the next, and what pauses or cancels it.
import { DAY_MS, type Zone } from '#domain/calendar';
import { compareText, countUpTo, groupBy } from '#domain/collections';
import type { Invoice } from '#domain/records';
import type { Context } from '../context';
import { type Charge, isContract, isPaid } from '../lines/charge';
import { addIntervals, times } from '../lines/intervals';
import { type Cancellation, type Cancellations, MAX_PAUSES_AFTER, type Pause } from '../lines/notices';
import { MAX_CONSIDERED, type Subscription, type Term } from './model';

/** An invoice that is dated this shortly before its period ends, twice running, is in arrears too. */
const NEAR_END_MS = 7 * DAY_MS;

/** Gives each term its grace, its pauses and its cancellation. */
export function setDeadlines(
  terms: readonly Term[],
  subscriptionId: string | null,
  cancellations: Cancellations,
  pausesOf: (charge: Charge) => readonly Pause[],
  { zone, rules }: Context,
): void {
  const billedNearEnd = new Map<string, boolean>();
  const billedPlans = new Set<string>();
  let billedUntil = -Infinity;
  for (const term of terms) {
    const { opening, end } = term;
    const { calendar } = opening.period;
    const isBilled = !isContract(opening);
    const graceMs = (isBilled ? rules.grace_days : rules.contract_grace_days) * DAY_MS;
    const withGrace = (instant: number): number =>
      instant === Infinity
        ? instant
        : Math.max(instant, calendar.toInstant(calendar.toReading(instant) + graceMs));
    term.graceEnd = term.waitEnd = withGrace((term.dueAt = end));

    const isNearEnd = opening.issuedAt >= end - Math.min(NEAR_END_MS, (end - opening.start) / 4);
    const dueAt = isBilled ? dueInArrears(term, isNearEnd && billedNearEnd.get(opening.key) === true) : null;
    billedNearEnd.set(opening.key, isNearEnd);
    if (dueAt !== null) Object.assign(term, { isInArrears: true, dueAt, waitEnd: withGrace(dueAt) });

    addPauses(term, pausesOf(opening), isBilled ? withGrace : null);
    term.cancellation = cancellations.after(opening.start, subscriptionId, opening);
    const isNewPurchase =
      !billedPlans.has(opening.planId) && billedUntil > term.at && isPaid(opening) && !opening.prorated;
    if (isNewPurchase && term.cancellation && mayFollow(opening, term.cancellation, zone)) {
      term.cancellation = cancellations.after(term.cancellation.at, subscriptionId, opening);
      opening.guess ??= 'after_cancellation';
    }
    billedPlans.add(opening.planId);
    billedUntil = Math.max(billedUntil, end);
  }
}

/** When the next invoice is due, if this one was issued in arrears. */
function dueInArrears({ opening, end }: Term, isHabit: boolean): number | null {
  const { issuedAt, line, measure, interval } = opening;
  const { calendar, from, until, written } = opening.period;
  const isAtEnd = issuedAt >= end - DAY_MS && issuedAt >= calendar.toInstant(written ?? until);
  if (line.start_date === null || until <= from || !(isAtEnd || isHabit)) return null;
  const cycle = measure.part ? interval : times(measure.unit, measure.whole);
  const cycleAfter = (instant: number): number =>
    calendar.toInstant(addIntervals(calendar.toReading(instant), cycle, 1));
  // By then the next period would have been billed too, so this is a late invoice and no habit.
  return issuedAt < cycleAfter(end) ? cycleAfter(Math.max(issuedAt, end)) : null;
}

/** A line that gives only its day may have come after a cancellation that also gives the hour. */
function mayFollow({ line, start }: Charge, { at }: Cancellation, zone: Zone): boolean {
  return (line.start_date ?? line.date).length === 10 && at > start && zone.dayAt(at) === zone.dayAt(start);
}

/** A pause stops the clock of a billed period, and so puts its renewal off. */
function addPauses(
  term: Term,
  pauses: readonly Pause[],
  withGrace: ((instant: number) => number) | null,
): void {
  if (pauses.length === 0) return;
  const own: Pause[] = [];
  for (let index = Math.max(0, countUpTo(pauses, term.at) - 1); index < pauses.length; index++) {
    const pause = pauses[index] as Pause;
    if (pause.at > term.waitEnd || (!withGrace && pause.at >= term.end)) break;
    if (own.length >= MAX_PAUSES_AFTER && pause.at >= term.end) break;
    if (pause.until <= term.at) continue;
    own.push(pause);
    if (!withGrace) continue;
    const lengthMs = pause.until - Math.max(pause.at, term.at);
    term.dueAt = Math.max(term.dueAt + lengthMs, pause.until);
    term.graceEnd = Math.max(term.graceEnd + lengthMs, withGrace(pause.until));
    term.waitEnd = Math.max(term.waitEnd + lengthMs, term.graceEnd);
  }
  term.pauses = own;
  term.allPauses = pauses;
}

/** A cancellation spares a line that starts at its instant, unless nothing else was there for it to end. */
export function cancelAtStart(
  subscriptions: readonly Subscription[],
  lines: readonly Invoice[],
  { zone }: Context,
): void {
  if (lines.length === 0) return;
  const spent = new Set<string>();
  for (const { id, terms } of subscriptions) {
    for (const { cancellation, waitEnd } of terms)
      if (cancellation && cancellation.at <= waitEnd)
        spent.add(`${cancellation.at} ${id}`).add(`${cancellation.at} null`);
  }
  const effectOf = (line: Invoice): string => line.start_date ?? line.date;
  const byDay = groupBy(
    lines.toSorted((a, b) => compareText(a.id, b.id)),
    (line) => `${zone.dayAt(zone.instantOf(effectOf(line)))} ${line.subscription_id}`,
  );
  for (const { id, items } of subscriptions) {
    for (const { last: term, first } of items) {
      const line = [id, null]
        .flatMap((scope) => byDay.get(`${zone.dayAt(term.at)} ${scope}`)?.slice(0, MAX_CONSIDERED) ?? [])
        .filter((one) => effectOf(one).length === 10 || zone.instantOf(effectOf(one)) === term.at)
        .find(({ item_id }) => item_id === null || item_id === term.opening.itemId);
      if (!line) continue;
      if (term === first && !spent.has(`${zone.instantOf(effectOf(line))} ${line.subscription_id}`))
        term.cancellation = { at: term.at, line, target: null };
      else if (term !== first) term.opening.guess ??= 'after_cancellation';
    }
  }
}

/**
 * A cancellation or a pause within the grace sets the day for what was paid last. An item that had run out before
 * another lapses by itself, and waits no longer. Call it once terms are linked.
 */
export function lapseBeforeNotices(subscriptions: readonly Subscription[]): void {
  const ending = subscriptions.flatMap(({ items }) => items.flatMap(({ last }) => (last.next ? [] : [last])));
  const lastEnds = new Map<Invoice, number>();
  for (const { terms } of ending.length === 0 ? [] : subscriptions) {
    for (const term of terms) {
      const { end, creditedAt = end, next } = term;
      const notice = noticeFor(term);
      const paidUntil = Math.min(end, creditedAt, next?.at ?? end);
      if (notice && term.at < notice.at)
        lastEnds.set(notice.line, Math.max(lastEnds.get(notice.line) ?? paidUntil, paidUntil));
    }
  }
  for (const term of ending) {
    const notice = noticeFor(term);
    if (!notice || notice.at <= term.end || (lastEnds.get(notice.line) ?? 0) - term.end < DAY_MS) continue;
    Object.assign(term, {
      waitEnd: notice.at,
      dueAt: term.end,
      cancellation: undefined,
      pauses: [],
      allPauses: [],
    });
  }
}

/** The first that comes while it counts. */
function noticeFor({ cancellation, pauses, waitEnd }: Term): Cancellation | undefined {
  const [pause] = pauses;
  const first = pause && pause.at < (cancellation?.at ?? Infinity) ? pause : cancellation;
  return first && first.at <= waitEnd ? first : undefined;
}
