import { Nested } from '#libs/http';
import {
  type FailedPaymentPeriod,
  FailedPaymentPeriodWithBreakdown,
  failedPaymentRows,
} from '../cash/failure-period';
import { defineReport } from '../reporting/define-report';
import { ReportEnvelope } from '../reporting/report-context';
import { BreakdownQuery } from '../reporting/report-query';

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
