import { Nested } from '#platform/http';
import type { MrrRow } from '#domain/metrics';
import { defineReport } from '../../engine/define-report';
import { MrrPeriodWithBreakdown, MrrQuery, mrrRows } from '../mrr-period';
import { periodRange } from '../../engine/period-range';
import { asTable, tableCsvRows, TableEnvelope } from '../../engine/shapes';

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
