import { getOrCreate } from '#domain/collections';

import { type Day, formatDay } from '#domain/calendar';
import type { Converter } from '#domain/fx';
import { exactAmount, Fraction } from '#domain/money';
import { Presence } from '#domain/mrr';
import type { Flow } from './flows';
import { amountPer, asPercentage, complement, ratio } from './ratios';
import { CHURN_AVERAGE_PERIODS, lifetimeOf, meanOf } from './timeline';

/** Compares the those who were customers at the end of `baseline` with what they pay at the end of `target`. */
export interface RetentionWindow {
  baseline: Day;
  target: Day;
}

const NO_COUNTS = {
  cohort_customers: 0,
  retained_customers: 0,
  expansion: 0,
  expansion_customers: 0,
  contraction: 0,
  contraction_customers: 0,
  churn: 0,
  churn_customers: 0,
  reactivation: 0,
  reactivation_customers: 0,
};

const CUSTOMERS_OF = {
  churn: 'churn_customers',
  expansion: 'expansion_customers',
  contraction: 'contraction_customers',
} as const;

interface Sums extends RetentionWindow {
  counts: typeof NO_COUNTS;
  /** The cohort's MRR at both ends, by each currency's place. */
  before: number[];
  after: number[];
  /** What this window has more than the one before, of customers who do not change within it. */
  steady: number[];
  steadyCustomers: number;
}

/** Adds customers up, window by window. Windows are in order of time. */
export class RetentionBook {
  private readonly windows: Sums[];
  private readonly places = new Map<string, number>();

  constructor(
    windows: readonly RetentionWindow[],
    private readonly money: Converter,
  ) {
    this.windows = windows.map((window) => ({
      ...window,
      counts: { ...NO_COUNTS },
      before: [],
      after: [],
      steady: [],
      steadyCustomers: 0,
    }));
  }

  /** Of one customer, in order. Changes are valued at the baseline's rates, so that a currency's fall is no churn. */
  add(flows: readonly Flow[]): void {
    const [first] = flows;
    if (!first) return;
    const currencies = [first.currency];
    for (const { currency } of flows) if (!currencies.includes(currency)) currencies.push(currency);
    const [before, after] = [new Levels(flows, currencies), new Levels(flows, currencies)];
    const places = currencies.map((currency) => getOrCreate(this.places, currency, () => this.places.size));
    const { windows } = this;
    for (let index = this.firstWindowFrom('baseline', first.day); index < windows.length; index++) {
      const window = windows[index] as Sums;
      const { baseline, target, counts } = window;
      before.moveTo(baseline);
      after.moveTo(target);
      if (after.latest === before.latest) {
        // Most customers change in few windows, so a run without change is entered once, at both its ends.
        const end = this.firstWindowFrom('target', after.nextDay);
        if (before.isCustomer) {
          before.addTo(window.steady, places, 1);
          window.steadyCustomers++;
          const next = windows[end];
          if (next) before.addTo(next.steady, places, -1);
          if (next) next.steadyCustomers--;
        }
        index = end - 1;
        continue;
      }
      if (!before.isCustomer) {
        if (!after.isCustomer) continue;
        counts.reactivation += after.valueOn(target, this.money);
        counts.reactivation_customers++;
        continue;
      }
      counts.cohort_customers++;
      before.addTo(window.before, places);
      after.addTo(window.after, places);
      // Leaving one plan for another, under a filter, is not being lost.
      const isLost = !after.isCustomer && after.latest?.type === 'churn';
      if (!isLost) counts.retained_customers++;

      const change = after.valueOn(baseline, this.money) - before.valueOn(baseline, this.money);
      const kind = isLost ? 'churn' : change > 0 ? 'expansion' : change < 0 ? 'contraction' : null;
      if (kind === null) continue;
      counts[kind] += change;
      counts[CUSTOMERS_OF[kind]]++;
    }
  }

  /** Without the first `lookBack` windows, which only feed the averages. `months` is a window's length. */
  rows(lookBack: number, months: number) {
    const all = this.withSteadyCustomers().map((window) => this.sharesOf(window));
    return all.slice(lookBack).map(({ figures }, step) => {
      const recent = all.slice(Math.max(0, lookBack + step + 1 - CHURN_AVERAGE_PERIODS), lookBack + step + 1);
      const [nrr, grr] = [
        asPercentage(meanOf(recent.map(({ net }) => net))),
        asPercentage(meanOf(recent.map(({ gross }) => gross))),
      ];
      const lifetime = lifetimeOf(
        recent.map(({ lost }) => lost),
        figures.arpa,
        Fraction.of(1, months),
      );
      return {
        ...figures,
        ...lifetime,
        nrr_avg: nrr,
        grr_avg: grr,
        net_mrr_churn_avg: complement(nrr),
        mrr_churn_avg: complement(grr),
        customer_retention_avg: complement(lifetime.customer_churn_avg),
      };
    });
  }

  private firstWindowFrom(end: keyof RetentionWindow, day: Day): number {
    let [low, high] = [0, this.windows.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const { baseline, target } = this.windows[middle] as Sums;
      if ((end === 'target' ? target : baseline) < day) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private withSteadyCustomers(): Sums[] {
    const plus = (a: number[], b: number[]): number[] =>
      [...this.places.values()].map((place) => exactAmount((a[place] ?? 0) + (b[place] ?? 0), 'MRR'));
    let [levels, customers]: [number[], number] = [[], 0];
    return this.windows.map(({ counts, ...window }) => {
      levels = plus(levels, window.steady);
      customers += window.steadyCustomers;
      return {
        ...window,
        counts: {
          ...counts,
          cohort_customers: counts.cohort_customers + customers,
          retained_customers: counts.retained_customers + customers,
        },
        before: plus(window.before, levels),
        after: plus(window.after, levels),
      };
    });
  }

  private sharesOf({ baseline, target, counts, before, after }: Sums) {
    const valueOf = (totals: number[], day: Day): number =>
      this.money.convertAll(
        [...this.places].map(([currency, place]) => [currency, exactAmount(totals[place] ?? 0, 'MRR')]),
        day,
      );
    const [baselineMrr, targetMrr] = [valueOf(before, baseline), valueOf(after, target)];
    const grossMrr = Math.max(0, baselineMrr + counts.contraction + counts.churn);
    const netMrr = grossMrr + counts.expansion;
    const [net, gross] = [ratio(netMrr, baselineMrr), ratio(grossMrr, baselineMrr)];
    const lost = ratio(counts.churn_customers, counts.cohort_customers);
    const figures = {
      date: formatDay(target),
      baseline_date: formatDay(baseline),
      baseline_mrr: baselineMrr,
      target_mrr: targetMrr,
      grr_mrr: grossMrr,
      ...counts,
      churned_customers: counts.churn_customers,
      fx_adjustment: targetMrr - baselineMrr - counts.expansion - counts.contraction - counts.churn,
      nrr: asPercentage(net),
      grr: asPercentage(gross),
      net_mrr_churn_rate: complement(asPercentage(net)),
      mrr_churn_rate: complement(asPercentage(gross)),
      customer_churn_rate: asPercentage(lost),
      customer_retention_rate: complement(asPercentage(lost)),
      arpa: amountPer(targetMrr, counts.retained_customers),
    };
    return { figures, net, gross, lost };
  }
}

/** One customer's MRR in each of their currencies at the end of a day. The days must not go back. */
class Levels {
  private readonly presence = new Presence();
  latest: Flow | undefined = undefined;
  private next = 0;
  private readonly amounts: number[];

  constructor(
    private readonly flows: readonly Flow[],
    private readonly currencies: readonly string[],
  ) {
    this.amounts = currencies.map(() => 0);
  }

  get isCustomer(): boolean {
    return this.presence.isCustomer;
  }

  get nextDay(): Day {
    return this.next < this.flows.length ? (this.flows[this.next] as Flow).day : Infinity;
  }

  moveTo(day: Day): void {
    const { flows, amounts } = this;
    for (; this.next < flows.length; this.next++) {
      const flow = flows[this.next] as Flow;
      if (flow.day > day) return;
      const place = this.currencies.indexOf(flow.currency);
      this.presence.add(flow);
      amounts[place] = Math.max(0, flow.mrrAfter);
      this.latest = flow;
    }
  }

  valueOn(day: Day, money: Converter): number {
    return this.currencies.reduce(
      (sum, currency, place) =>
        exactAmount(sum + money.convert(this.amounts[place] ?? 0, currency, day), 'MRR'),
      0,
    );
  }

  addTo(totals: number[], places: readonly number[], sign = 1): void {
    for (let own = 0; own < places.length; own++) {
      const place = places[own] ?? 0;
      totals[place] = (totals[place] ?? 0) + sign * (this.amounts[own] ?? 0);
    }
  }
}
