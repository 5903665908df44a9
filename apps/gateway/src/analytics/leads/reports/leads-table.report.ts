import { Nested } from '#platform/http';
import type { FunnelRow } from '#domain/metrics';
import { LeadPeriodWithBreakdown, leadRows } from '../lead-period';
import { defineReport } from '../../engine/define-report';
import { BreakdownQuery } from '../../engine/report-query';
import { asTable, tableCsvRows, TableEnvelope } from '../../engine/shapes';

class LeadTable extends TableEnvelope {
  @Nested([LeadPeriodWithBreakdown]) result!: FunnelRow[];
}

export const leadsTable = defineReport({
  name: 'leads-table',
  summary: 'The leads report, also as a table with a column for each period',
  query: BreakdownQuery,
  body: LeadTable,
  run: async (context) => asTable(await leadRows(context)),
  csvRows: tableCsvRows,
});
