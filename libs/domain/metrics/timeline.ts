import { formatDay, INTERVALS_PER_YEAR, type Periods } from '#domain/calendar';
import { Fraction } from '#domain/money';
import { amountPer, asPercentage, complement, exactTotal, percentage, ratio, twoDecimals } from './ratios';
import { emptyTally, mrrDiffOf, type Tallies, type Tally } from './tally';

/** One period of the MRR report. Amounts are minor units; rates are percentages. */
export interface MrrRow {
  date: string;
  end_date: string;
  new: number;
  expansion: number;
  contraction: number;
  churn: number;
  reactivation: number;
  mrr_diff: number;
  net_mrr_diff: number;
  fx_adjustment: number;
  total_mrr: number;
  total_arr: number;
  new_customers: number;
  expansion_customers: number;
  contraction_customers: number;
  churn_customers: number;
  reactivation_customers: number;
  customers_diff: number;
  total_customers: number;
  quantity: number;
  arpa: number | null;
  asp: number | null;
  quick_ratio: number | null;
  customer_churn_rate: number | null;
  customer_retention_rate: number | null;
  mrr_churn_rate: number | null;
  mrr_retention_rate: number | null;
  net_mrr_churn_rate: number | null;
  nrr: number | null;
  customer_churn_avg: number | null;
  customer_lifetime: number | null;
  ltv: number | null;
}

export interface Totals {
  mrr: bigint;
  customers: bigint;
  quantity: bigint;
}

/** Period indexes, both included. */
export interface PeriodRange {
  first: number;
  last: number;
}

export const CHURN_AVERAGE_PERIODS = 6;

/** The state at the end of period `index`. */
export function totalsAfter(tallies: Tallies, index: number): Totals {
  let totals: Totals = { mrr: 0n, customers: 0n, quantity: 0n };
  for (const [earlier, tally] of tallies) if (earlier <= index) totals = advanced(totals, tally);
  return totals;
}

/** `tallies` must hold all of history up to the range's end. */
export function mrrTimeline(tallies: Tallies, periods: Periods, { first, last }: PeriodRange): MrrRow[] {
  const rows: MrrRow[] = [];
  const churnRates: (Fraction | null)[] = [];
  const lookBackFrom = first - (CHURN_AVERAGE_PERIODS - 1);
  let opening = totalsAfter(tallies, lookBackFrom - 1);
  for (let index = lookBackFrom; index <= last; index++) {
    const tally = tallies.get(index) ?? emptyTally();
    const closing = advanced(opening, tally);
    churnRates.push(ratio(Number(tally.opening_customers_lost), Number(opening.customers)));
    if (index >= first) {
      const amounts = amountsOf(tally, closing);
      rows.push({
        date: formatDay(periods.firstDay(index)),
        end_date: formatDay(periods.lastDay(index)),
        ...amounts,
        ...retentionOf(tally, opening),
        ...lifetimeOf(
          churnRates.slice(-CHURN_AVERAGE_PERIODS),
          amounts.arpa,
          Fraction.of(INTERVALS_PER_YEAR[periods.interval], 12),
        ),
      });
    }
    opening = closing;
  }
  return rows;
}

/** For the rows of some kinds of movement only: customers are those that the movements add and take away. */
export function withoutRates(rows: readonly MrrRow[], tallies: Tallies, first: number): MrrRow[] {
  const changeOf = (tally: Tally): number =>
    Number(tally.new_customers + tally.reactivation_customers - tally.churn_customers);
  let customers = [...tallies].reduce(
    (sum, [index, tally]) => (index < first ? sum + changeOf(tally) : sum),
    0,
  );
  const nobody: Totals = { mrr: 0n, customers: 0n, quantity: 0n };
  const noRates = {
    ...retentionOf(emptyTally(), nobody),
    arpa: null,
    customer_churn_avg: null,
    customer_lifetime: null,
    ltv: null,
  };
  return rows.map((row, step) => {
    const change = changeOf(tallies.get(first + step) ?? emptyTally());
    return { ...row, ...noRates, customers_diff: change, total_customers: (customers += change) };
  });
}

function advanced({ mrr, customers, quantity }: Totals, tally: Tally): Totals {
  return {
    mrr: mrr + mrrDiffOf(tally) + tally.fx_adjustment,
    customers: customers + tally.customers_diff,
    quantity: quantity + tally.quantity_diff,
  };
}

function amountsOf(tally: Tally, closing: Totals) {
  const mrrDiff = exactTotal(mrrDiffOf(tally));
  return {
    new: exactTotal(tally.new),
    expansion: exactTotal(tally.expansion),
    contraction: exactTotal(tally.contraction),
    churn: exactTotal(tally.churn),
    reactivation: exactTotal(tally.reactivation),
    mrr_diff: mrrDiff,
    net_mrr_diff: mrrDiff,
    fx_adjustment: exactTotal(tally.fx_adjustment),
    total_mrr: exactTotal(closing.mrr),
    total_arr: exactTotal(closing.mrr * 12n),
    new_customers: Number(tally.new_customers),
    expansion_customers: Number(tally.expansion_customers),
    contraction_customers: Number(tally.contraction_customers),
    churn_customers: Number(tally.churn_customers),
    reactivation_customers: Number(tally.reactivation_customers),
    customers_diff: Number(tally.customers_diff),
    total_customers: Number(closing.customers),
    quantity: exactTotal(closing.quantity),
    arpa: amountPer(exactTotal(closing.mrr), Number(closing.customers)),
    asp: amountPer(exactTotal(tally.new), Number(tally.new_customers)),
    quick_ratio: twoDecimals(
      ratio(exactTotal(tally.new + tally.expansion), exactTotal(-(tally.contraction + tally.churn))),
    ),
  };
}

function retentionOf(tally: Tally, opening: Totals) {
  const openingMrr = exactTotal(opening.mrr);
  // Customers' converted losses are rounded one by one, and can pass their total by a cent.
  const retained = (change: bigint): number => Math.max(0, exactTotal(opening.mrr + change));
  const customerChurn = percentage(Number(tally.opening_customers_lost), Number(opening.customers));
  const grossRetention = percentage(retained(tally.opening_gross_loss), openingMrr);
  const netRetention = percentage(retained(tally.opening_net_change), openingMrr);
  return {
    customer_churn_rate: customerChurn,
    customer_retention_rate: complement(customerChurn),
    mrr_churn_rate: complement(grossRetention),
    mrr_retention_rate: grossRetention,
    net_mrr_churn_rate: complement(netRetention),
    nrr: netRetention,
  };
}

/** A period that opened with no customers has no rate, and is left out of the mean. */
export function meanOf(someRates: (Fraction | null)[]): Fraction | null {
  const rates = someRates.filter((rate) => rate !== null);
  return rates.length === 0
    ? null
    : rates.reduce((sum, rate) => sum.plus(rate)).times(Fraction.of(1, rates.length));
}

export function lifetimeOf(
  recentChurnRates: (Fraction | null)[],
  arpa: number | null,
  periodsPerMonth: Fraction,
) {
  const average = meanOf(recentChurnRates);
  const months = average?.times(periodsPerMonth).reciprocal() ?? null;
  return {
    customer_churn_avg: asPercentage(average),
    customer_lifetime: twoDecimals(months),
    ltv: months === null || arpa === null ? null : months.times(Fraction.of(arpa)).round(),
  };
}
