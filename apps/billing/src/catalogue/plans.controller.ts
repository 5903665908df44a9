import { Body, Controller, Get, Param, Patch, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { type Interval, INTERVALS, INTERVALS_PER_YEAR } from '#domain/calendar';
import { packageWithCode } from '#platform/entitlements';
import { Answers, Field, invalidRequest, REQUIRED, requestTypes } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { randomId } from '#platform/secrets';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { amount, chosenId } from '../books/field-types';
import { ListOf, ListQuery } from '../books/lists';
import { reportPlan } from '../as-records/records';
import { BillingPlan, metrics, plans } from './catalogue';

const MAX_PERIOD_YEARS = 10;

class PlanFlags {
  @Field(fieldTypes.flag, 'Whether it can be subscribed to; true by default') active?: boolean;
  @Field(fieldTypes.flag, 'Whether customers may choose it themselves; true by default, unless it is free')
  selfServe?: boolean;
}

class BillingPlanChange extends PlanFlags {
  @Field(fieldTypes.label, 'As invoices print it from now on') name?: string;
}

class NewBillingPlan extends PlanFlags {
  @Field(chosenId, 'Made up by default') id?: string;
  @Field(fieldTypes.label, 'As invoices print it', REQUIRED) name!: string;
  @Field(amount, 'For one seat and one period, in minor units', REQUIRED) amount!: number;
  @Field(fieldTypes.currency, 'usd by default') currency: string = 'usd';
  @Field(fieldTypes.oneOf(INTERVALS), 'month by default') interval: Interval = 'month';
  @Field(fieldTypes.wholeNumber(1, 365), '1 by default') intervalCount: number = 1;
  @Field(requestTypes.setOf(chosenId, 50), 'The ids of the metrics that it bills') metrics: string[] = [];
  @Field(requestTypes.orNull(requestTypes.code), 'The entitlement package that it grants') packageCode?:
    string | null;
}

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
    if (fields.intervalCount > MAX_PERIOD_YEARS * INTERVALS_PER_YEAR[fields.interval])
      throw invalidRequest(`A period can be ${MAX_PERIOD_YEARS} years at most`);
    return this.billing.perform(call, async (books) => {
      for (const id of fields.metrics) await metrics.get(books, id);
      if (fields.packageCode) await packageWithCode(books.tx, fields.packageCode);
      const defaults = {
        id: randomId('plan'),
        packageCode: null,
        active: true,
        selfServe: fields.amount > 0,
      };
      const plan = await plans.create(books, { ...defaults, ...fields, createdAt: books.now });
      await reportPlan(books, plan, 'new');
      return plan;
    });
  }

  @Patch(':id')
  @Action('billing_catalogue.write')
  @Answers('Rename or retire a plan. Its price and package cannot change', BillingPlan)
  update(
    @TheCall() call: Call,
    @Param('id') id: string,
    @Body() change: BillingPlanChange,
  ): Promise<BillingPlan> {
    return this.billing.perform(call, async (books) => {
      const plan = await plans.save(books, { ...(await plans.get(books, id)), ...change });
      await reportPlan(books, plan, 'changed');
      return plan;
    });
  }
}
