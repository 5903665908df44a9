import type { Day } from '#domain/calendar';
import { amountPer, exactTotal, percentage } from './ratios';
import type { Tallies } from './tally';
import { totalsAfter } from './timeline';

export const SUMMARY_METRICS = ['mrr', 'arr', 'subscribers', 'arpa'] as const;
export const SUMMARY_DAYS_AGO = [30, 60, 180, 365] as const;

type Metric = (typeof SUMMARY_METRICS)[number];
type DaysAgo = (typeof SUMMARY_DAYS_AGO)[number];

export type Summary = Record<
  `${Metric}_current` | `${Metric}_${DaysAgo}` | `${Metric}_percentage_change_${DaysAgo}`,
  number | null
>;

export function summaryOf(dailyTallies: Tallies, today: Day): Summary {
  const current = metricsAfter(dailyTallies, today);
  const history = SUMMARY_DAYS_AGO.map((days) => ({ days, then: metricsAfter(dailyTallies, today - days) }));
  const summary: Partial<Summary> = {};
  for (const metric of SUMMARY_METRICS) {
    const now = current[metric];
    summary[`${metric}_current`] = now;
    for (const { days, then } of history) {
      const before = then[metric];
      summary[`${metric}_${days}`] = before;
      summary[`${metric}_percentage_change_${days}`] =
        now === null || before === null ? null : percentage(now - before, before);
    }
  }
  return summary as Summary;
}

function metricsAfter(dailyTallies: Tallies, day: Day): Record<Metric, number | null> {
  const totals = totalsAfter(dailyTallies, day);
  const mrr = exactTotal(totals.mrr);
  const subscribers = Number(totals.customers);
  return { mrr, arr: exactTotal(totals.mrr * 12n), subscribers, arpa: amountPer(mrr, subscribers) };
}
