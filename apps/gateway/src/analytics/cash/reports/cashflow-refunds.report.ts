import { Nested } from '#libs/http';
import { type RefundPeriod, RefundPeriodWithBreakdown, refundRows } from '../cash/refund-period';
import { defineReport } from '../reporting/define-report';
import { ReportEnvelope } from '../reporting/report-context';
import { BreakdownQuery } from '../reporting/report-query';

class RefundsReport extends ReportEnvelope {
  @Nested([RefundPeriodWithBreakdown]) result!: RefundPeriod[];
}

export const cashflowRefunds = defineReport({
  name: 'cashflow-refunds',
  summary: 'Refunds paid out in each period',
  query: BreakdownQuery,
  body: RefundsReport,
  run: async (context) => ({ result: await refundRows(context) }),
});
