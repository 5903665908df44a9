import { type FailureRateFigures, failureRateOf, FAILURES } from '#domain/cash';
import { Nested, Ratio, Text } from '#platform/http';
import { cashTimeline } from '../cash-timeline';
import { FailureCountPeriod } from '../failure-period';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { BreakdownQuery } from '../../engine/report-query';
import { BrokenDownRow } from '../../engine/shapes';

class FailureRatePeriod extends FailureCountPeriod implements FailureRateFigures {
  @Text('The same as date') period!: string;
  @Ratio('The same as failed_pct') failure_rate!: number | null;
  @Ratio('recovered_invoices as a percentage of failed_invoices') recovery_rate!: number | null;
}

class FailureRateReport extends ReportEnvelope {
  @Nested([BrokenDownRow(FailureRatePeriod)]) result!: FailureRatePeriod[];
}

export const cashflowFailureRate = defineReport({
  name: 'cashflow-failure-rate',
  summary: 'The share of invoices whose payment failed in each period, and of those that were recovered',
  query: BreakdownQuery,
  body: FailureRateReport,
  run: async (context) => ({
    result: await cashTimeline(context, FAILURES, (date, figures) => ({
      date,
      period: date,
      currency: context.money.currency,
      ...failureRateOf(figures),
    })),
  }),
});
