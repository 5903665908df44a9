import { Nested } from '#libs/http';
import type { FunnelRow } from '#libs/metrics';
import { LeadPeriodWithBreakdown, leadRows } from '../leads/lead-period';
import { defineReport } from '../reporting/define-report';
import { BreakdownQuery } from '../reporting/report-query';
import { asTable, tableCsvRows, TableEnvelope } from '../reporting/shapes';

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
