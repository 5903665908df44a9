import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { ReportRunner } from '../engine/report-runner';
import { revenueMetricsOf } from './revenue-metrics';
import { RevenueMetrics, RevenueQuery } from './revenue-metrics.dto';

/** Here rather than in billing, since MRR and exchange rates are the reports'. */
@ApiTags('Billing')
@Controller('api/v1/revenue-metrics')
export class RevenueMetricsController {
  constructor(private readonly reports: ReportRunner) {}

  @Get()
  @Action('billing.read')
  @Answers("Revenue, churn and MRR of what Runrate's billing has billed", RevenueMetrics)
  get(@WorkspaceId() workspaceId: string, @Query() query: RevenueQuery): Promise<RevenueMetrics> {
    return this.reports.run(workspaceId, query, (context) => revenueMetricsOf(context, query));
  }
}
