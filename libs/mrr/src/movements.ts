// Rule 11: a customer's day-by-day changes, from the levels of their subscriptions.
import type { Day, Zone } from '#libs/calendar';
import { exactAmount } from '#libs/money';
import { compareText, groupBy, lastUpTo } from '#libs/collections';
import { type Holding, sameTerms, type Terms } from './holdings';
import type { Cause, Level } from './levels';
import { type Subtype, subtypeOf } from './subtypes';

export const MOVEMENT_TYPES = ['new', 'expansion', 'contraction', 'churn', 'reactivation'] as const;
export type MovementType = (typeof MOVEMENT_TYPES)[number];

/** What one plan of one subscription contributed to a movement, and why. */
export interface MovementLine {
  subscriptionId: string | null;
  planId: string;
  mrr: number;
  mrrAfter: number;
  quantity: number;
  quantityAfter: number;
  terms?: Terms;
  termsBefore?: Terms;
  cause: Cause;
  invoiceId: string;
  /** A cancellation's. */
  reason?: string;
}

/** A customer's change in one currency over one day. */
export interface Movement {
  day: Day;
  currency: string;
  /** Null when plans, quantities or terms changed and the total did not. */
  type: MovementType | null;
  subtype: Subtype | null;
  /** If all of it was settled on an earlier day, by a cancellation or by a line issued in advance. */
  knownDay: Day | null;
  /** It is scheduled, and has not happened yet. */
  isAhead?: true;
  mrrChange: number;
  mrrAfter: number;
  quantityChange: number;
  customerCountChange: number;
  lines: MovementLine[];
}

export interface SubscriptionLevels {
  id: string | null;
  levels: readonly Level[];
}

/** For each line, the subscription's levels at the end of its day and before. */
export type Origins = Map<
  MovementLine,
  { level: Level; before: Level | undefined; levels: readonly Level[] }
>;

const UNANNOUNCED: readonly Cause[] = ['lapse', 'contract_end', 'handover', 'correction'];

interface DatedLine {
  day: Day;
  currency: string;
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
  const dated = subscriptions
    .flatMap((subscription) => dailyLines(subscription, zone, after, until, origins))
    .sort((a, b) => a.day - b.day || compareText(a.currency, b.currency) || b.line.mrr - a.line.mrr);

  const totals = new Map<string, number>();
  for (const { levels } of subscriptions) {
    for (const { currency, mrr } of lastUpTo(levels, after)?.holdings ?? [])
      totals.set(currency, (totals.get(currency) ?? 0) + mrr);
  }
  const isPaying = (): boolean => [...totals.values()].some((total) => total > 0);
  const movements: Movement[] = [];
  let hasPaid = subscriptions.some(({ levels }) => (levels[0]?.at ?? Infinity) <= after);
  for (const [day, linesOfDay] of groupBy(dated, ({ day }) => day)) {
    const wasPaying = isPaying();
    const ofDay = [...groupBy(linesOfDay, ({ currency }) => currency)].map(
      ([currency, entries]): Movement => {
        const lines = entries.map(({ line }) => line);
        const mrrChange = lines.reduce((sum, { mrr }) => exactAmount(sum + mrr, 'A change of MRR'), 0);
        const mrrAfter = (totals.get(currency) ?? 0) + mrrChange;
        exactAmount(mrrAfter * 12, 'The yearly recurring revenue');
        totals.set(currency, mrrAfter);
        const quantityChange = lines.reduce((sum, { quantity }) => sum + quantity, 0);
        const known = entries.reduce((latest, { knownDay }) => Math.max(latest, knownDay), -Infinity);
        return {
          day,
          currency,
          type: null,
          subtype: null,
          knownDay: known < day ? known : null,
          mrrChange,
          mrrAfter,
          quantityChange,
          customerCountChange: 0,
          lines,
        };
      },
    );

    const countChange = Number(isPaying()) - Number(wasPaying);
    ofDay.forEach((movement, index) => {
      movement.type = typeOf(movement.mrrChange, countChange, hasPaid);
      movement.subtype = subtypeOf(movement.type, movement.lines);
      if (index === 0) movement.customerCountChange = countChange;
      movements.push(movement);
    });
    hasPaid ||= countChange > 0;
  }
  return movements;
}

function typeOf(mrrChange: number, countChange: number, hasPaid: boolean): MovementType | null {
  if (countChange > 0) return hasPaid ? 'reactivation' : 'new';
  if (countChange < 0) return 'churn';
  return mrrChange > 0 ? 'expansion' : mrrChange < 0 ? 'contraction' : null;
}

/** Compares the subscription at the end of each day with the day before, plan by plan. */
function dailyLines(
  { id, levels }: SubscriptionLevels,
  zone: Zone,
  from: number,
  until: number,
  origins: Origins | undefined,
): DatedLine[] {
  const endOfDay = new Map<Day, Level>();
  let day = -Infinity;
  for (const level of levels) {
    if (level.at > until) break;
    // Where clocks go back across midnight, a later instant can read as the earlier day.
    day = Math.max(day, zone.dayAt(level.at));
    if (level.at > from) endOfDay.set(day, level);
  }

  const byKey = (holdings: readonly Holding[]) =>
    new Map(holdings.map((holding) => [holding.currency + holding.planId, holding]));
  const dated: DatedLine[] = [];
  let previous = lastUpTo(levels, from);
  let before = byKey(previous?.holdings ?? []);
  for (const [day, level] of endOfDay) {
    const after = byKey(level.holdings);
    const knownDay = UNANNOUNCED.includes(level.cause) ? day : zone.dayAt(zone.instantOf(level.line.date));
    for (const [key, { planId, currency }] of new Map([...before, ...after])) {
      const line = lineBetween(before.get(key), after.get(key), id, planId, level);
      if (!line) continue;
      dated.push({ day, currency, knownDay, line });
      origins?.set(line, { level, before: previous, levels });
    }
    before = after;
    previous = level;
  }
  return dated;
}

function lineBetween(
  before: Holding | undefined,
  after: Holding | undefined,
  subscriptionId: string | null,
  planId: string,
  { cause, line: invoice }: Level,
): MovementLine | null {
  const [mrrAfter, quantityAfter] = [after?.mrr ?? 0, after?.quantity ?? 0];
  const [mrr, quantity] = [mrrAfter - (before?.mrr ?? 0), quantityAfter - (before?.quantity ?? 0)];
  if (mrr === 0 && quantity === 0 && sameTerms(before?.terms, after?.terms)) return null;
  const line: MovementLine = {
    subscriptionId,
    planId,
    mrr,
    mrrAfter,
    quantity,
    quantityAfter,
    cause,
    invoiceId: invoice.id,
  };
  if (after?.terms) line.terms = after.terms;
  if (before?.terms) line.termsBefore = before.terms;
  if (cause === 'cancellation' && invoice.cancel_reason !== null) line.reason = invoice.cancel_reason;
  return line;
}
