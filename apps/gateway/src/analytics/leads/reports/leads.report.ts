import { Nested } from '#libs/http';
import type { FunnelRow } from '#libs/metrics';
import { LeadPeriodWithBreakdown, leadRows } from '../leads/lead-period';
import { defineReport } from '../reporting/define-report';
import { ReportEnvelope } from '../reporting/report-context';
import { BreakdownQuery } from '../reporting/report-query';

class LeadTimeline extends ReportEnvelope {
  @Nested([LeadPeriodWithBreakdown]) result!: FunnelRow[];
}

export const leads = defineReport({
  name: 'leads',
  summary: 'Leads, trials and their conversion, period by period',
  query: BreakdownQuery,
  body: LeadTimeline,
  run: async (context) => ({ result: await leadRows(context) }),
});
