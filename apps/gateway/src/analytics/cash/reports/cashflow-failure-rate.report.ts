import { type FailureRateFigures, failureRateOf, FAILURES } from '#libs/cash';
import { Nested, Ratio, Text } from '#libs/http';
import { cashTimeline } from '../cash/cash-timeline';
import { FailureCountPeriod } from '../cash/failure-period';
import { defineReport } from '../reporting/define-report';
import { ReportEnvelope } from '../reporting/report-context';
import { BreakdownQuery } from '../reporting/report-query';
import { BrokenDownRow } from '../reporting/shapes';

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
