import { Periods } from '#domain/calendar';
import { Amount, Count, Nested, Ratio } from '#platform/http';
import { type Summary, SUMMARY_DAYS_AGO, SUMMARY_METRICS, summaryOf } from '#domain/metrics';
import { defineReport } from '../../engine/define-report';
import { isPlain, loadTallies } from '../mrr-series';
import { rolledUpTotals } from '../rollups';
import { ReportEnvelope } from '../../engine/report-context';
import { KnownAt, ReportQuery } from '../../engine/report-query';

const DAYS = new Periods('day');

class SummaryFigures {}
for (const metric of SUMMARY_METRICS) {
  const figure = (when: string) =>
    (metric === 'subscribers' ? Count : Amount)(`${metric} ${when}`, { nullable: metric === 'arpa' });
  figure('now')(SummaryFigures.prototype, `${metric}_current`);
  for (const days of SUMMARY_DAYS_AGO) {
    figure(`at the end of the day ${days} days ago`)(SummaryFigures.prototype, `${metric}_${days}`);
    Ratio(`The percentage change since then`)(
      SummaryFigures.prototype,
      `${metric}_percentage_change_${days}`,
    );
  }
}

class SummaryQuery extends ReportQuery {
  @KnownAt() known_at?: Date;
}

class SummaryReport extends ReportEnvelope {
  @Nested(SummaryFigures) summary!: Summary;
}

export const summary = defineReport({
  name: 'summary',
  summary: 'The headline figures now, and 30, 60, 180 and 365 days ago',
  isAsOfToday: true,
  query: SummaryQuery,
  body: SummaryReport,
  async run(context) {
    context.selection.refuse('movement', 'the summary');
    const { today } = context;
    const days = [0, ...SUMMARY_DAYS_AGO].map((daysAgo) => today - daysAgo).reverse();
    const tallies = isPlain(context)
      ? await rolledUpTotals(context, days)
      : (await loadTallies(context, DAYS, { first: Math.min(...days), last: today })).whole;
    return { summary: summaryOf(tallies, today) };
  },
});
