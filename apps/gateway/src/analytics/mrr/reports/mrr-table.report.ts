import { Nested } from '#libs/http';
import type { MrrRow } from '#libs/metrics';
import { defineReport } from '../reporting/define-report';
import { MrrPeriodWithBreakdown, MrrQuery, mrrRows } from '../reporting/mrr-period';
import { periodRange } from '../reporting/period-range';
import { asTable, tableCsvRows, TableEnvelope } from '../reporting/shapes';

class MrrTable extends TableEnvelope {
  @Nested([MrrPeriodWithBreakdown]) result!: MrrRow[];
}

export const mrrTable = defineReport({
  name: 'mrr-table',
  summary: 'The MRR report, also as a table with a column for each period',
  query: MrrQuery,
  body: MrrTable,
  run: async (context, query) => asTable(await mrrRows(context, periodRange(context), query)),
  csvRows: tableCsvRows,
});
