import { Nested } from '#platform/http';
import type { FunnelRow } from '#domain/metrics';
import { LeadPeriodWithBreakdown, leadRows } from '../lead-period';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { BreakdownQuery } from '../../engine/report-query';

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
