// Rule 13: a customer's day-by-day changes, from the levels of their subscriptions.
import type { Day, Zone } from '#domain/calendar';
import { compareText, groupBy } from '#domain/collections';
import { exactAmount } from '#domain/money';
import type { Cause } from './levels/endings';
import { type Level, sameHolding } from './levels/holdings';
import { holdsOf, type Movement, type MovementLine, type MovementType } from './movement';
import { subtypesOf } from './subtypes';

export interface SubscriptionLevels {
  id: string | null;
  levels: readonly Level[];
}

/** A plan's level at the end of a day, and the one before. */
export interface Origin {
  level: Level;
  before: Level | undefined;
}

export type Origins = Map<MovementLine, Origin>;

const UNANNOUNCED: readonly Cause[] = ['lapse', 'unpaid', 'contract_end', 'handover', 'correction'];

interface DatedLine extends Origin {
  day: Day;
  knownDay: Day;
  line: MovementLine;
}

/** The movements between two instants, the second included. */
export function movementsOf(
  subscriptions: readonly SubscriptionLevels[],
  zone: Zone,
  after: number,
  until: number,
  origins?: Origins,
): Movement[] {
  const totals = new Map<string, number>();
  let [holds, hasPaid] = [0, false];
  const dated = subscriptions.flatMap(({ id, levels }) => {
    const current = new Map<string, Level>();
    for (const level of levels) if (level.at <= after) current.set(level.key, level);
    hasPaid ||= current.size > 0;
    for (const { currency, holding } of current.values()) {
      totals.set(currency, (totals.get(currency) ?? 0) + (holding?.mrr ?? 0));
      if (holding?.terms?.held) holds++;
    }
    return dailyLines(
      id,
      levels.filter(({ at }) => at > after && at <= until),
      current,
      zone,
    );
  });
  dated.sort(
    (a, b) => a.day - b.day || compareText(a.level.currency, b.level.currency) || b.line.mrr - a.line.mrr,
  );
  for (const { line, level, before } of origins ? dated : []) origins?.set(line, { level, before });

  const isCustomer = (): boolean => holds > 0 || [...totals.values()].some((total) => total > 0);
  const movements: Movement[] = [];
  for (const [day, linesOfDay] of groupBy(dated, ({ day }) => day)) {
    const wasCustomer = isCustomer();
    const ofDay = [...groupBy(linesOfDay, ({ level }) => level.currency)].map(([currency, entries]) => {
      const movement = movementOf(day, currency, entries, totals.get(currency) ?? 0);
      totals.set(currency, movement.mrrAfter);
      holds += movement.holds ?? 0;
      return { movement, entries };
    });

    const countChange = Number(isCustomer()) - Number(wasCustomer);
    ofDay.forEach(({ movement, entries }, index) => {
      movement.type = typeOf(movement.mrrChange, countChange, hasPaid);
      [movement.subtype, movement.subtypeDetail] = subtypesOf(movement.type, entries);
      if (index === 0) movement.customerCountChange = countChange;
      movements.push(movement);
    });
    hasPaid ||= countChange > 0;
  }
  return movements;
}

function movementOf(day: Day, currency: string, entries: readonly DatedLine[], mrrBefore: number): Movement {
  const lines = entries.map(({ line }) => line);
  const mrrChange = lines.reduce((sum, { mrr }) => exactAmount(sum + mrr, 'A change of MRR'), 0);
  exactAmount((mrrBefore + mrrChange) * 12, 'The yearly recurring revenue');
  const known = entries.reduce((latest, { knownDay }) => Math.max(latest, knownDay), -Infinity);
  const movement: Movement = {
    day,
    currency,
    type: null,
    subtype: null,
    subtypeDetail: null,
    knownDay: known < day ? known : null,
    mrrChange,
    mrrAfter: mrrBefore + mrrChange,
    quantityChange: lines.reduce((sum, { quantity }) => sum + quantity, 0),
    customerCountChange: 0,
    lines,
  };
  const holds = holdsOf(lines);
  if (holds !== 0) movement.holds = holds;
  return movement;
}

function typeOf(mrrChange: number, countChange: number, hasPaid: boolean): MovementType | null {
  if (countChange > 0) return hasPaid ? 'reactivation' : 'new';
  if (countChange < 0) return 'churn';
  return mrrChange > 0 ? 'expansion' : mrrChange < 0 ? 'contraction' : null;
}

/** Compares each plan at the end of each day with the day before. */
function dailyLines(
  subscriptionId: string | null,
  levels: readonly Level[],
  current: Map<string, Level>,
  zone: Zone,
): DatedLine[] {
  // Where clocks go back across midnight, a later instant can read as the earlier day.
  let latestDay = -Infinity;
  const dated: DatedLine[] = [];
  for (const [day, ofDay] of groupBy(levels, ({ at }) => (latestDay = Math.max(latestDay, zone.dayAt(at))))) {
    for (const [key, level] of new Map(ofDay.map((one) => [one.key, one]))) {
      const before = current.get(key);
      current.set(key, level);
      if (sameHolding(before?.holding, level.holding)) continue;
      const knownDay = UNANNOUNCED.includes(level.cause) ? day : zone.dayAt(zone.instantOf(level.line.date));
      dated.push({ day, knownDay, level, before, line: lineBetween(before, level, subscriptionId) });
    }
  }
  return dated;
}

function lineBetween(earlier: Level | undefined, level: Level, subscriptionId: string | null): MovementLine {
  const { holding: after, planId, cause, line: invoice } = level;
  const before = earlier?.holding;
  const [mrrAfter, quantityAfter] = [after?.mrr ?? 0, after?.quantity ?? 0];
  const line: MovementLine = {
    subscriptionId,
    planId,
    mrr: mrrAfter - (before?.mrr ?? 0),
    mrrAfter,
    quantity: quantityAfter - (before?.quantity ?? 0),
    quantityAfter,
    cause,
    invoiceId: invoice.id,
  };
  if (after?.terms) line.terms = after.terms;
  if (before?.terms) line.termsBefore = before.terms;
  const cancellation = cause === 'refund' && !after ? level.changes[0]?.term.cancellation?.line : invoice;
  if (cancellation?.type === 'cancellation' && cancellation.cancel_reason !== null)
    line.reason = cancellation.cancel_reason;
  return line;
}
