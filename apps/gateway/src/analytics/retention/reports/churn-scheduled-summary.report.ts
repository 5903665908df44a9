import { exactAmount } from '#domain/money';
import { daysAgo, DaysAgoSummary } from '../../mrr/days-ago';
import { defineReport } from '../../engine/define-report';
import { forEachCustomer } from '../../engine/movement-source';
import { ReportQuery } from '../../engine/report-query';
import { isCancellationLoss } from '../../mrr/scheduled-churn';

export const churnScheduledSummary = defineReport({
  name: 'churn-scheduled-summary',
  summary: 'MRR that had been cancelled and had not yet ended: now, and 30, 60, 180 and 365 days ago',
  isAsOfToday: true,
  query: ReportQuery,
  body: DaysAgoSummary('ScheduledChurn', 'churn', 'Negative. Scheduled churn'),
  async run(context) {
    const { money, today } = context;
    const moments = daysAgo('churn', today).map(([name, day]) => ({ name, day, total: 0 }));
    await forEachCustomer(context, { view: 'ahead' }, ({ whole }) => {
      for (const { day, knownDay, isAhead, mrrChange, currency } of whole.filter(isCancellationLoss)) {
        for (const moment of moments) {
          const wasPending =
            Math.min(knownDay ?? day, today) <= moment.day && (isAhead === true || moment.day < day);
          if (wasPending)
            moment.total = exactAmount(
              moment.total + money.convert(mrrChange, currency, moment.day),
              'Scheduled churn',
            );
        }
      }
    });
    return { summary: Object.fromEntries(moments.map(({ name, total }) => [name, total])) };
  },
});
