// Rules 7, 8 and 11: how long each period waits for the next, and what pauses or cancels it.
import { DAY_MS } from '#domain/calendar';
import { compareText, countUpTo, groupBy } from '#domain/collections';
import type { Invoice } from '#domain/records';
import type { Context } from '../context';
import { isContract } from '../lines/charge';
import { addIntervals, times } from '../lines/intervals';
import type { Cancellation, Cancellations, Pause } from '../lines/notices';
import { MAX_CONSIDERED, type Subscription, type Term } from './model';

/** Gives each term its grace, its pauses and its cancellation. */
export function setDeadlines(
  terms: readonly Term[],
  subscriptionId: string | null,
  cancellations: Cancellations,
  pausesOf: (itemId: string | null) => readonly Pause[],
  { zone, rules }: Context,
): void {
  for (const term of terms) {
    const { opening, end } = term;
    const { calendar, from, until } = opening.period;
    const isBilled = !isContract(opening);
    const graceMs = (isBilled ? rules.grace_days : rules.contract_grace_days) * DAY_MS;
    const withGrace = (instant: number): number =>
      instant === Infinity
        ? instant
        : Math.max(instant, calendar.toInstant(calendar.toReading(instant) + graceMs));
    term.graceEnd = term.waitEnd = withGrace((term.dueAt = end));

    const issuedAt =
      isBilled && opening.line.start_date !== null ? zone.instantOf(opening.line.date) : -Infinity;
    if (
      issuedAt >= end - DAY_MS &&
      issuedAt >= calendar.toInstant(opening.period.written ?? until) &&
      until > from
    ) {
      const cycle = opening.measure.part
        ? opening.interval
        : times(opening.measure.unit, opening.measure.whole);
      const cycleAfter = (instant: number): number =>
        calendar.toInstant(addIntervals(calendar.toReading(instant), cycle, 1));
      // By then the next period would have been billed too, so this is a late invoice and no habit.
      if (issuedAt < cycleAfter(end))
        term.waitEnd = withGrace((term.dueAt = cycleAfter(Math.max(issuedAt, end))));
    }

    addPauses(term, pausesOf(opening.itemId), isBilled ? withGrace : null);
    term.cancellation = cancellations.after(opening.start, subscriptionId, opening.itemId);
  }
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
        term.cancellation = { at: term.at, line };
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
