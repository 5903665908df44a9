// What is for sale. Prices never change: a subscription moves to another plan, or gets a custom price.
import { type Interval, INTERVALS } from '#domain/calendar';
import {
  Amount,
  Choice,
  Count,
  Field,
  Flag,
  Instant,
  NULLABLE,
  Ratio,
  requestTypes,
  Text,
  Texts,
} from '#platform/http';
import { type Discount, type Tier, TIER_MODES, type UsagePrice } from '../pricing';
import { Collection } from '../books/collection';
import { tiers } from '../books/field-types';

export const COUPON_DURATIONS = ['once', 'repeating', 'forever'] as const;

export class BillingPlan {
  @Text("The plan's id") id!: string;
  @Text('As invoices print it') name!: string;
  @Amount('For one seat and one period') amount!: number;
  @Text('Of the amount, and of its metrics') currency!: string;
  @Choice(INTERVALS, 'With `intervalCount`, the length of a period') interval!: Interval;
  @Count('How many intervals make a period') intervalCount!: number;
  @Texts('The ids of the metrics that it bills') metrics!: string[];
  @Text('The package that it grants', NULLABLE) packageCode!: string | null;
  @Flag('Whether it can be subscribed to') active!: boolean;
  @Flag('Whether customers may choose it themselves') selfServe!: boolean;
  @Instant('When it was made') createdAt!: string;
}

export class BillingMetric implements UsagePrice {
  @Text("The metric's id") id!: string;
  @Text('As invoices print it') name!: string;
  @Text('Such as GB', NULLABLE) unit!: string | null;
  @Ratio('Minor units for one unit; it may have decimals') unitAmount!: number | null;
  @Field(requestTypes.orNull(tiers), 'If set, they give the price') tiered!: Tier[] | null;
  @Choice(TIER_MODES, 'How the tiers apply') tierMode!: UsagePrice['tierMode'];
  @Instant('When it was made') createdAt!: string;
}

export class Coupon implements Discount {
  @Text("The coupon's id") id!: string;
  @Text('As invoices print it') name!: string;
  @Ratio('Off the fee and the usage') percentOff!: number | null;
  @Amount("Off each period's fee", NULLABLE) amountOff!: number | null;
  @Text('Of `amountOff`', NULLABLE) currency!: string | null;
  @Choice(COUPON_DURATIONS, 'One period, those that start within some months, or all')
  duration!: (typeof COUPON_DURATIONS)[number];
  @Count('With `repeating`', NULLABLE) durationInMonths!: number | null;
  @Count('How many subscriptions may take it', NULLABLE) maxRedemptions!: number | null;
  @Count('How many have') timesRedeemed!: number;
  @Instant('Until when it can be taken', NULLABLE) redeemBy!: string | null;
  @Instant('When it was made') createdAt!: string;
}

export const plans = new Collection<BillingPlan>('billing_plans', 'plan');
export const metrics = new Collection<BillingMetric>('billing_metrics', 'metric');
export const coupons = new Collection<Coupon>('billing_coupons', 'coupon');
