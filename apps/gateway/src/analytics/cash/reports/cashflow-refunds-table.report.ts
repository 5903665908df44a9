import { Nested } from '#platform/http';
import { type RefundPeriod, RefundPeriodWithBreakdown, refundRows } from '../refund-period';
import { defineReport } from '../../engine/define-report';
import { BreakdownQuery } from '../../engine/report-query';
import { asTable, tableCsvRows, TableEnvelope } from '../../engine/shapes';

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
