import { Body, Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { ListOf, ListQuery } from '../books/lists';
import { BillingMetric, metrics } from './catalogue';
import { createMetric } from './metrics';
import { NewBillingMetric } from './metrics.dto';

@ApiTags('Billing')
@Controller('api/v1/metrics')
export class BillingMetricsController {
  constructor(private readonly billing: Billing) {}

  @Get()
  @Action('billing.read')
  @Answers('List metrics', ListOf(BillingMetric))
  list(@WorkspaceId() workspaceId: string, @Query() query: ListQuery) {
    return this.billing.read(workspaceId, (reading) => metrics.list(reading, query));
  }

  @Get(':id')
  @Action('billing.read')
  @Answers('Get a metric', BillingMetric)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<BillingMetric> {
    return this.billing.read(workspaceId, (reading) => metrics.get(reading, id));
  }

  @PostOnce()
  @Action('billing_catalogue.write')
  @Answers('Create something to bill by usage', BillingMetric, 201)
  create(@TheCall() call: Call, @Body() fields: NewBillingMetric): Promise<BillingMetric> {
    return createMetric(this.billing, call, fields);
  }
}
