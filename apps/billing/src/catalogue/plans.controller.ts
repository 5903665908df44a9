import { Body, Controller, Get, Param, Patch, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { ListOf, ListQuery } from '../books/lists';
import { BillingPlan, plans } from './catalogue';
import { createPlan, updatePlan } from './plans';
import { BillingPlanChange, NewBillingPlan } from './plans.dto';

@ApiTags('Billing')
@Controller('api/v1/plans')
export class BillingPlansController {
  constructor(private readonly billing: Billing) {}

  @Get()
  @Action('billing.read')
  @Answers('List plans', ListOf(BillingPlan))
  list(@WorkspaceId() workspaceId: string, @Query() query: ListQuery) {
    return this.billing.read(workspaceId, (reading) => plans.list(reading, query));
  }

  @Get(':id')
  @Action('billing.read')
  @Answers('Get a plan', BillingPlan)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<BillingPlan> {
    return this.billing.read(workspaceId, (reading) => plans.get(reading, id));
  }

  @PostOnce()
  @Action('billing_catalogue.write')
  @Answers('Create a plan', BillingPlan, 201)
  create(@TheCall() call: Call, @Body() fields: NewBillingPlan): Promise<BillingPlan> {
    return createPlan(this.billing, call, fields);
  }

  @Patch(':id')
  @Action('billing_catalogue.write')
  @Answers('Rename or retire a plan. Its price and package cannot change', BillingPlan)
  update(
    @TheCall() call: Call,
    @Param('id') id: string,
    @Body() change: BillingPlanChange,
  ): Promise<BillingPlan> {
    return this.billing.perform(call, (books) => updatePlan(books, id, change));
  }
}
