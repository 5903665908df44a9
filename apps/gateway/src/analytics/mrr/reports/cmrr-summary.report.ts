import { Periods } from '#domain/calendar';
import { exactTotal, totalsAfter } from '#domain/metrics';
import { daysAgo, DaysAgoSummary, LONGEST_DAYS_AGO } from '../days-ago';
import { defineReport } from '../../engine/define-report';
import { loadTallies } from '../mrr-series';
import { ReportQuery } from '../../engine/report-query';

export const cmrrSummary = defineReport({
  name: 'cmrr-summary',
  summary: 'MRR plus the scheduled movements known at the time: now, and 30, 60, 180 and 365 days ago',
  isAsOfToday: true,
  query: ReportQuery,
  body: DaysAgoSummary('Cmrr', 'cmrr', 'Committed MRR'),
  async run(context) {
    const { selection, today } = context;
    selection.refuse('movement', 'committed MRR');
    const { whole } = await loadTallies(
      context,
      new Periods('day'),
      { first: today - LONGEST_DAYS_AGO, last: today },
      'committed',
    );
    return {
      summary: Object.fromEntries(
        daysAgo('cmrr', today).map(([name, day]) => [name, exactTotal(totalsAfter(whole, day).mrr)]),
      ),
    };
  },
});
