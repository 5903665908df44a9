import { type Interval, INTERVALS } from '#domain/calendar';
import { fieldTypes } from '#domain/records';
import { Field, requestTypes, REQUIRED } from '#platform/http';
import { amount, chosenId } from '../books/field-types';

class PlanFlags {
  @Field(fieldTypes.flag, 'Whether it can be subscribed to; true by default') active?: boolean;
  @Field(fieldTypes.flag, 'Whether customers may choose it themselves; true by default, unless it is free')
  selfServe?: boolean;
}

export class BillingPlanChange extends PlanFlags {
  @Field(fieldTypes.label, 'As invoices print it from now on') name?: string;
}

export class NewBillingPlan extends PlanFlags {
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
