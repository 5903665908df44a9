import { fieldTypes } from '#domain/records';
import { Field, requestTypes, REQUIRED } from '#platform/http';
import { chosenId, tierMode, tiers, unitAmount } from '../books/field-types';
import type { Tier, UsagePrice } from '../pricing';

const { orNull } = requestTypes;

export class NewBillingMetric {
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
