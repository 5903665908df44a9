import type { Day } from '#domain/calendar';
import type { Converter } from '#domain/fx';
import { amountPer, percentage } from './ratios';

const LISTED_ONE_BY_ONE = 10;

export interface Payer {
  id: string;
  name: string | null;
  /** MRR in each currency's own units. */
  levels: ReadonlyMap<string, number>;
}

export interface Ranked<Customer extends Payer = Payer> {
  customer: Customer;
  rank: number;
  mrr: number;
  cumulativeMrr: number;
}

export interface ParetoStep {
  rank: number | string;
  id?: string;
  name?: string | null;
  count?: number;
  mrr: number;
  cumulative_mrr: number;
  cumulative_pct: number | null;
}

export interface RevenueShare {
  mrr: number;
  pct: number | null;
  count: number;
}

/**
 * Largest first; equals keep their order. The running total is what gets converted and rounded, so that the
 * customers add up to the MRR report's total.
 */
export function rankByMrr<Customer extends Payer>(
  customers: readonly Customer[],
  money: Converter,
  day: Day,
): Ranked<Customer>[] {
  const totals = new Map<string, number>();
  let cumulativeMrr = 0;
  return customers
    .map((customer) => ({ customer, value: money.convertAll(customer.levels, day) }))
    .sort((a, b) => b.value - a.value)
    .map(({ customer }, index) => {
      for (const [currency, level] of customer.levels)
        totals.set(currency, (totals.get(currency) ?? 0) + level);
      const before = cumulativeMrr;
      cumulativeMrr = money.convertAll(totals, day);
      return { customer, rank: index + 1, mrr: cumulativeMrr - before, cumulativeMrr };
    });
}

function mrrOfTop(ranked: readonly Ranked[], count = ranked.length): number {
  return ranked[Math.min(count, ranked.length) - 1]?.cumulativeMrr ?? 0;
}

/** Of the ranks after `after`, up to `last`. */
function shareOf(ranked: readonly Ranked[], after: number, last: number): RevenueShare {
  const mrr = mrrOfTop(ranked, last) - mrrOfTop(ranked, after);
  const count = Math.max(0, Math.min(last, ranked.length) - after);
  return { mrr, pct: percentage(mrr, mrrOfTop(ranked)), count };
}

export function topShares(ranked: readonly Ranked[]) {
  return {
    top_1: shareOf(ranked, 0, 1),
    top_5: shareOf(ranked, 0, 5),
    top_10: shareOf(ranked, 0, 10),
    top_20: shareOf(ranked, 0, 20),
    top_100: shareOf(ranked, 0, 100),
    rest: shareOf(ranked, 100, ranked.length),
  };
}

/** The first ten customers, then groups that end at ranks 20, 50, 100, 200, 500 and so on. */
export function paretoCurve(ranked: readonly Ranked[]): ParetoStep[] {
  const upTo = (rank: number) => {
    const { mrr, pct } = shareOf(ranked, 0, rank);
    return { cumulative_mrr: mrr, cumulative_pct: pct };
  };
  const steps = ranked
    .slice(0, LISTED_ONE_BY_ONE)
    .map(({ rank, customer: { id, name }, mrr }): ParetoStep => ({ rank, id, name, mrr, ...upTo(rank) }));
  for (let after = LISTED_ONE_BY_ONE; after < ranked.length;) {
    const last = after * (String(after).startsWith('2') ? 2.5 : 2);
    const { mrr, count } = shareOf(ranked, after, last);
    steps.push({ rank: `${after + 1}-${after + count}`, count, mrr, ...upTo(last) });
    after = last;
  }
  return steps;
}

export function concentrationSummary(ranked: readonly Ranked[]) {
  const { length } = ranked;
  const middle = ranked.slice(Math.floor((length - 1) / 2), Math.floor(length / 2) + 1);
  return {
    total_mrr: mrrOfTop(ranked),
    total_customers: length,
    avg_mrr: amountPer(mrrOfTop(ranked), length),
    median_mrr: amountPer(
      middle.reduce((sum, { mrr }) => sum + mrr, 0),
      middle.length,
    ),
  };
}
