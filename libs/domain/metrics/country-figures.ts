import type { Funnel } from './funnel';
import { amountPer, percentage, ratio } from './ratios';
import type { MrrRow } from './timeline';

/** What happened in one country, or in all of them, over the same periods. */
export interface Territory {
  rows: readonly MrrRow[];
  funnel: Funnel;
}

export function countryFigures({ rows, funnel }: Territory, world: Territory) {
  const closing = rows.at(-1);
  const { total_mrr = 0, total_customers = 0 } = closing ?? {};
  const sumOf = (field: 'new' | 'new_customers'): number => rows.reduce((sum, row) => sum + row[field], 0);
  return {
    current_mrr: total_mrr,
    subscribers: total_customers,
    arpa: closing?.arpa ?? null,
    asp: amountPer(sumOf('new'), sumOf('new_customers')),
    customer_churn_rate: meanAsFraction(rows.map((row) => row.customer_churn_rate)),
    net_mrr_churn: meanAsFraction(rows.map((row) => row.net_mrr_churn_rate)),
    ltv: closing?.ltv ?? null,
    leads: funnel.leads,
    leads_converted: funnel.leadsConverted,
    lead_conversion_rate: percentage(funnel.leadsConverted, funnel.leads),
    new_trials: funnel.trials,
    trials_converted: funnel.trialsConverted,
    trial_conversion_rate: percentage(funnel.trialsConverted, funnel.trials),
    mrr_percent: percentage(total_mrr, world.rows.at(-1)?.total_mrr ?? 0),
    subscribers_percent: percentage(total_customers, world.rows.at(-1)?.total_customers ?? 0),
    leads_percent: percentage(funnel.leads, world.funnel.leads),
    trials_percent: percentage(funnel.trials, world.funnel.trials),
  };
}

/** With four decimals. A period that opened with no customers has no rate, and is left out. */
function meanAsFraction(percents: (number | null)[]): number | null {
  const known = percents.filter((percent) => percent !== null);
  const basisPoints = known.reduce((sum, percent) => sum + Math.round(percent * 100), 0);
  const mean = ratio(basisPoints, known.length);
  return mean && mean.round() / 10_000;
}
