import { fieldTypes } from '#domain/records';
import { Field, requestTypes } from '#platform/http';
import { chosenId, decimalNumber, isoInstant, positiveAmount } from '../books/field-types';
import { type Coupon, COUPON_DURATIONS } from './catalogue';

const { orNull } = requestTypes;

export class NewCoupon {
  @Field(chosenId, 'Made up by default') id?: string;
  @Field(fieldTypes.label, 'As invoices print it; the id by default') name?: string;
  @Field(orNull(decimalNumber(100)), 'Off the fee and the usage') percentOff: number | null = null;
  @Field(orNull(positiveAmount), "Off each period's fee, in minor units") amountOff: number | null = null;
  @Field(orNull(fieldTypes.currency), 'Of `amountOff`; usd by default') currency: string | null = null;
  @Field(fieldTypes.oneOf(COUPON_DURATIONS), '`once` by default') duration: Coupon['duration'] = 'once';
  @Field(orNull(fieldTypes.wholeNumber(1, 1_200)), 'With `repeating`') durationInMonths: number | null = null;
  @Field(orNull(fieldTypes.wholeNumber(1, 1e9)), 'How many subscriptions may take it') maxRedemptions:
    number | null = null;
  @Field(orNull(isoInstant), 'Until when it can be taken') redeemBy: string | null = null;
}
