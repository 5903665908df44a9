// What a request may set on a subscription, when it starts and later.
import { conflict, invalidRequest } from '#platform/http';
import type { UsagePrice } from '../pricing';
import { quoted } from '#domain/records';
import { type Books, instantOf, type Reading } from '../books/books';
import { type BillingPlan, coupons, plans } from '../catalogue/catalogue';
import { requireBillable } from '../invoices/amounts';
import { methodOf } from '../payments/payment-method';
import { type Subscription, withInternal } from './subscription';

export interface Terms {
  quantity?: number;
  customAmount?: number | null;
  customMetricPrices?: Map<string, Partial<UsagePrice>>;
  couponId?: string | null;
  paymentMethod?: string | null;
  metadata?: object;
}

export async function planOnSale(reading: Reading, id: string): Promise<BillingPlan> {
  const plan = await plans.get(reading, id);
  if (!plan.active) throw conflict(`The plan ${quoted(id)} is retired`);
  return plan;
}

export async function withTerms(
  reading: Reading,
  before: Subscription,
  plan: BillingPlan,
  terms: Terms,
): Promise<Subscription> {
  const {
    quantity = before.quantity,
    metadata = before.metadata,
    paymentMethod = before.paymentMethod,
  } = terms;
  // A price that was agreed for one plan says nothing about another.
  const { customAmount = plan.id === before.planId ? before.customAmount : null } = terms;
  requireBillable((customAmount ?? plan.amount) * quantity, "A period's fee");
  if (terms.paymentMethod) await methodOf(reading, before.customerId, terms.paymentMethod);
  const customMetricPrices = terms.customMetricPrices
    ? checkedPrices(terms.customMetricPrices, plan)
    : before.customMetricPrices;
  const subscription = withInternal(
    { ...before, planId: plan.id, quantity, customAmount, customMetricPrices, paymentMethod, metadata },
    { metricIds: [...new Set([...before.internal.metricIds, ...plan.metrics])] },
  );
  const { couponId = before.couponId } = terms;
  if (couponId === before.couponId) return subscription;
  const coupon = couponId === null ? null : await takeable(reading, couponId, plan.currency);
  return withInternal({ ...subscription, couponId }, { coupon });
}

export async function countRedemption(
  books: Books,
  before: Subscription | undefined,
  { couponId }: Terms,
): Promise<void> {
  if (!couponId || couponId === before?.couponId) return;
  const coupon = await coupons.get(books, couponId);
  await coupons.save(books, { ...coupon, timesRedeemed: coupon.timesRedeemed + 1 });
}

function checkedPrices(
  prices: Map<string, Partial<UsagePrice>>,
  plan: BillingPlan,
): Record<string, UsagePrice> {
  return Object.fromEntries(
    [...prices].map(([id, { unitAmount = null, tiered = null, tierMode = 'graduated' }]) => {
      if (!plan.metrics.includes(id))
        throw invalidRequest(`customMetricPrices names ${quoted(id)}, which the plan does not bill`);
      if (unitAmount === null && tiered === null)
        throw invalidRequest(`customMetricPrices ${quoted(id)} needs unitAmount or tiered`);
      return [id, { unitAmount, tiered, tierMode }];
    }),
  );
}

async function takeable(
  reading: Reading,
  id: string,
  currency: string,
): Promise<Subscription['internal']['coupon']> {
  const coupon = await coupons.get(reading, id);
  const { name, percentOff, amountOff, duration, durationInMonths, redeemBy, maxRedemptions } = coupon;
  if (redeemBy !== null && instantOf(redeemBy) <= reading.nowMs)
    throw conflict(`The coupon expired at ${redeemBy}`);
  if (coupon.timesRedeemed >= (maxRedemptions ?? Infinity))
    throw conflict('The coupon has been taken as often as it may');
  if ((coupon.currency ?? currency) !== currency)
    throw conflict(`The coupon is in ${coupon.currency}, and the plan in ${currency}`);
  return { name, percentOff, amountOff, duration, durationInMonths, endsAtMs: null };
}
