import { Nested } from '#platform/http';
import { type RefundPeriod, RefundPeriodWithBreakdown, refundRows } from '../refund-period';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { BreakdownQuery } from '../../engine/report-query';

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
