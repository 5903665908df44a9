import { civilDate, formatDay, type Periods } from '#domain/calendar';
import { groupBy } from '#domain/collections';
import { exactAmount } from '#domain/money';
import { complement, percentage } from './ratios';
import type { PeriodRange } from './timeline';

/** What the customers of one cohort did in one period and currency. Both are period indexes. */
export interface CohortCell {
  cohort: number;
  period: number;
  currency: string;
  /** In the report's currency. */
  newMrr: number;
  newCustomers: number;
  /** In the cell's own. */
  mrrChange: number;
  customersChange: number;
}

/** A row of the table: one period's cohort, or all the cohorts of a breakdown's key. */
export interface CohortGroup {
  key: string;
  label: string;
  trajectories: Trajectory[];
}

export interface CohortPeriod {
  mrr_retained: number;
  customers_retained: number;
  mrr_retention: number | null;
  customer_retention: number | null;
  nrr: number | null;
  mrr_retention_relative: number | null;
  customer_retention_relative: number | null;
  mrr_churn: number | null;
  customer_churn: number | null;
  mrr_churn_relative: number | null;
  customer_churn_relative: number | null;
}

export interface Cohort {
  cohort_group: string;
  label: string;
  initial_mrr: number;
  initial_customers: number;
  periods: CohortPeriod[];
}

export interface Bounds {
  min: number | null;
  max: number | null;
}

export interface CohortTable {
  list: Cohort[];
  limits: Record<'retention' | 'nrr' | 'churn' | 'netChurn', Bounds>;
}

interface State {
  mrr: number;
  customers: number;
}

/** A cohort's state when it formed, then at the end of each of its periods. */
export type Trajectory = State[];

const NOBODY: State = { mrr: 0, customers: 0 };

/** One row for each group, and a last row for their average. */
export function cohortTable(groups: readonly CohortGroup[]): CohortTable {
  const cohorts = groups.map(({ key, label, trajectories }) => rowOf(key, label, trajectories));
  const all = cohorts.flatMap((cohort) => cohort.periods);
  const average = rowOf(
    'average',
    'Average',
    groups.flatMap(({ trajectories }) => trajectories),
  );
  return {
    list: cohorts.length === 0 ? [] : [...cohorts, average],
    limits: {
      retention: boundsOf(all, 'customer_retention'),
      nrr: boundsOf(all, 'nrr'),
      churn: boundsOf(all, 'customer_churn'),
      netChurn: boundsOf(all, 'mrr_churn'),
    },
  };
}

/** Follows one cohort's cells up to period `last`. `valueOf` converts its MRR by currency at a period's end. */
export function trajectoryOf(
  cells: readonly CohortCell[],
  { first: cohort, last }: PeriodRange,
  valueOf: (mrr: ReadonlyMap<string, number>, period: number) => number,
): Trajectory {
  const byPeriod = groupBy(cells, ({ period }) => period);
  const trajectory = [
    sumOf(cells.map(({ newMrr, newCustomers }) => ({ mrr: newMrr, customers: newCustomers }))),
  ];
  const mrr = new Map<string, number>();
  let customers = 0;
  for (let period = cohort; period <= last; period++) {
    for (const { currency, mrrChange, customersChange } of byPeriod.get(period) ?? []) {
      mrr.set(currency, exactAmount((mrr.get(currency) ?? 0) + mrrChange, "A cohort's MRR"));
      customers += customersChange;
    }
    trajectory.push({ mrr: valueOf(mrr, period), customers });
  }
  return trajectory;
}

/** Period k of several cohorts is weighted by size, over those old enough to have one. */
function rowOf(group: string, label: string, trajectories: readonly Trajectory[]): Cohort {
  const stateAt = (among: readonly Trajectory[], step: number): State =>
    sumOf(among.map((trajectory) => trajectory[step] ?? NOBODY));
  const periods: CohortPeriod[] = [];
  for (let step = 1; ; step++) {
    const oldEnough = trajectories.filter((trajectory) => trajectory.length > step);
    if (oldEnough.length === 0) break;
    periods.push(periodOf(stateAt(oldEnough, step), stateAt(oldEnough, 0), stateAt(oldEnough, step - 1)));
  }
  const initial = stateAt(trajectories, 0);
  return {
    cohort_group: group,
    label,
    initial_mrr: initial.mrr,
    initial_customers: initial.customers,
    periods,
  };
}

function periodOf(state: State, initial: State, previous: State): CohortPeriod {
  const mrrRetention = percentage(state.mrr, initial.mrr);
  const customerRetention = percentage(state.customers, initial.customers);
  const mrrRelative = percentage(state.mrr, previous.mrr);
  const customerRelative = percentage(state.customers, previous.customers);
  return {
    mrr_retained: state.mrr,
    customers_retained: state.customers,
    mrr_retention: mrrRetention,
    customer_retention: customerRetention,
    nrr: mrrRetention,
    mrr_retention_relative: mrrRelative,
    customer_retention_relative: customerRelative,
    mrr_churn: complement(mrrRetention),
    customer_churn: complement(customerRetention),
    mrr_churn_relative: complement(mrrRelative),
    customer_churn_relative: complement(customerRelative),
  };
}

function sumOf(states: readonly State[]): State {
  return states.reduce(
    (a, b) => ({
      mrr: exactAmount(a.mrr + b.mrr, "A cohort's MRR"),
      customers: a.customers + b.customers,
    }),
    NOBODY,
  );
}

export function cohortLabel(periods: Periods, index: number): string {
  const firstDay = periods.firstDay(index);
  const { year, month } = civilDate(firstDay);
  if (periods.interval === 'year') return String(year);
  if (periods.interval === 'quarter') return `${year}-Q${Math.ceil(month / 3)}`;
  return formatDay(firstDay).slice(0, periods.interval === 'month' ? 7 : 10);
}

function boundsOf(periods: readonly CohortPeriod[], field: keyof CohortPeriod): Bounds {
  const bounds: Bounds = { min: null, max: null };
  for (const { [field]: value } of periods) {
    if (value === null) continue;
    bounds.min = Math.min(bounds.min ?? value, value);
    bounds.max = Math.max(bounds.max ?? value, value);
  }
  return bounds;
}
