import { Count, Nested, Ratio } from '#platform/http';
import { FUNNEL_SUMMARY_METRICS, type FunnelSummary, funnelSummary, SUMMARY_DAYS_AGO } from '#domain/metrics';
import { loadJourneys } from '../journeys';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { ReportQuery } from '../../engine/report-query';

class LeadFigures {}
for (const metric of FUNNEL_SUMMARY_METRICS) {
  for (const days of SUMMARY_DAYS_AGO) {
    Count(`New ${metric} in the last ${days} days`)(LeadFigures.prototype, `${metric}_${days}`);
    Ratio(`The percentage change from the ${days} days before those`)(
      LeadFigures.prototype,
      `${metric}_percentage_change_${days}`,
    );
  }
}

class LeadSummaryReport extends ReportEnvelope {
  @Nested(LeadFigures) summary!: FunnelSummary;
}

export const leadsSummary = defineReport({
  name: 'leads-summary',
  summary: 'New leads and trials in the 30, 60, 180 and 365 days up to today, or to the end of `date`',
  query: ReportQuery,
  body: LeadSummaryReport,
  run: async (context) => ({
    summary: funnelSummary(await loadJourneys(context, 'leads'), Math.min(context.days.last, context.today)),
  }),
});
