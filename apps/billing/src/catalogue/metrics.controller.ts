import { Body, Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Field, invalidRequest, REQUIRED, requestTypes } from '#platform/http';
import type { Tier, UsagePrice } from '../pricing';
import { fieldTypes } from '#domain/records';
import { randomId } from '#platform/secrets';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { chosenId, tierMode, tiers, unitAmount } from '../books/field-types';
import { ListOf, ListQuery } from '../books/lists';
import { BillingMetric, metrics } from './catalogue';

const { orNull } = requestTypes;

class NewBillingMetric {
  @Field(chosenId, 'Made up by default') id?: string;
  @Field(fieldTypes.label, 'As invoices print it', REQUIRED) name!: string;
  @Field(orNull(fieldTypes.text(50)), 'Such as GB') unit: string | null = null;
  @Field(orNull(unitAmount), "Minor units of the plan's currency for one unit; it may have decimals")
  unitAmount: number | null = null;
  @Field(orNull(tiers), 'Instead of `unitAmount`. The last has `upTo: null`') tiered: Tier[] | null = null;
  @Field(
    tierMode,
    '`graduated` (the default) prices each unit by its tier, `volume` all by the last one reached',
  )
  tierMode: UsagePrice['tierMode'] = 'graduated';
}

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
    if (fields.unitAmount === null && fields.tiered === null)
      throw invalidRequest('unitAmount or tiered is required');
    return this.billing.perform(call, (books) =>
      metrics.create(books, { id: randomId('met'), ...fields, createdAt: books.now }),
    );
  }
}
