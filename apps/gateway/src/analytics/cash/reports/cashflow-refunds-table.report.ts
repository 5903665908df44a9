import { Nested } from '#libs/http';
import { type RefundPeriod, RefundPeriodWithBreakdown, refundRows } from '../cash/refund-period';
import { defineReport } from '../reporting/define-report';
import { BreakdownQuery } from '../reporting/report-query';
import { asTable, tableCsvRows, TableEnvelope } from '../reporting/shapes';

class RefundsTable extends TableEnvelope {
  @Nested([RefundPeriodWithBreakdown]) result!: RefundPeriod[];
}

export const cashflowRefundsTable = defineReport({
  name: 'cashflow-refunds-table',
  summary: 'The refunds report, also as a table with a column for each period',
  query: BreakdownQuery,
  body: RefundsTable,
  run: async (context) => asTable(await refundRows(context)),
  csvRows: tableCsvRows,
});
