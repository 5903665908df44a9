import { type Interval, INTERVALS } from '#domain/calendar';
import type { Flow } from '#domain/metrics';
import type { Listed } from './movement-list';
import type { ReportContext } from '../engine/report-context';

export const CHURN_BY_FREQUENCY = INTERVALS.map((interval) => `${interval}_churn` as const);

/** A loss that a cancellation brings, whether of the whole customer or of one subscription. */
export function isCancellationLoss({ mrrChange, type, lines }: Flow): boolean {
  const isCancelled = lines.some(({ cause, reason }) => cause === 'cancellation' || reason !== undefined);
  return (mrrChange < 0 || type === 'churn') && isCancelled;
}

/** By the plan that loses most. */
export function churnFrequencyOf({ plans }: ReportContext, { customer, flow }: Listed): `${Interval}_churn` {
  const main = flow.lines.reduce((a, b) => (b.mrr < a.mrr ? b : a));
  return `${plans.frequencyOf(main.termsBefore?.source ?? customer.sourceId, main.planId) ?? 'month'}_churn`;
}
