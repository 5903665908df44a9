import { Nested } from '#platform/http';
import {
  type FailedPaymentPeriod,
  FailedPaymentPeriodWithBreakdown,
  failedPaymentRows,
} from '../failure-period';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { BreakdownQuery } from '../../engine/report-query';

class FailedPaymentsReport extends ReportEnvelope {
  @Nested([FailedPaymentPeriodWithBreakdown]) result!: FailedPaymentPeriod[];
}

export const cashflowFailedPayments = defineReport({
  name: 'cashflow-failed-payments',
  summary: 'The payments that failed in each period, and what became of them',
  query: BreakdownQuery,
  body: FailedPaymentsReport,
  run: async (context) => ({ result: await failedPaymentRows(context) }),
});
