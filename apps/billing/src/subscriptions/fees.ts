// What a subscription's fee comes to. Nothing here reads or writes.
import { isDeepStrictEqual } from 'node:util';
import { Cycles, type Span } from '#domain/calendar';
import { discountOn, shareOf, unusedPart } from '../pricing';
import { instantOf, isoOf } from '../books/books';
import type { BillingPlan } from '../catalogue/catalogue';
import { type Billable, type Invoice, netOf } from '../invoices/invoice';
import { type BilledRate, type Subscription, withInternal } from './subscription';

/** A subscription as it will be, and what that is billed with. */
export interface Step {
  subscription: Subscription;
  charges: Billable[];
}

export function periodOf({ currentPeriodStart, currentPeriodEnd }: Subscription): Span {
  return { startMs: instantOf(currentPeriodStart), endMs: instantOf(currentPeriodEnd) };
}

export function hasOtherCycle({ internal }: Subscription, plan: BillingPlan): boolean {
  return internal.interval !== plan.interval || internal.intervalCount !== plan.intervalCount;
}

export function rateOf({ quantity, customAmount, internal }: Subscription, plan: BillingPlan): BilledRate {
  const amount = (customAmount ?? plan.amount) * quantity;
  const discount = discountOn('fee', amount, internal.periodCoupon);
  return { planId: plan.id, planName: plan.name, quantity, amount, discount, invoiceId: null };
}

/** The period that begins at `startMs`, with its fee. Away from a boundary, or on another interval, the cycle starts anew. */
export function beginPeriod(before: Subscription, plan: BillingPlan, startMs: number): Step {
  const { interval, intervalCount } = plan;
  const cyclesFrom = (anchorMs: number): Span =>
    new Cycles(anchorMs, interval, intervalCount).around(startMs);
  const anchorMs = instantOf(before.billingCycleAnchor);
  const keepsCycle = !hasOtherCycle(before, plan) && cyclesFrom(anchorMs).startMs === startMs;
  const { endMs } = cyclesFrom(keepsCycle ? anchorMs : startMs);
  const begun = withInternal(
    {
      ...withCouponAt(withPastTerms(before, startMs), startMs),
      status: before.status === 'trialing' ? 'active' : before.status,
      billingCycleAnchor: isoOf(keepsCycle ? anchorMs : startMs),
      currentPeriodStart: isoOf(startMs),
      currentPeriodEnd: isoOf(endMs),
    },
    { interval, intervalCount, periodStartsMs: [...new Set([...before.internal.periodStartsMs, startMs])] },
  );
  const billed = rateOf(begun, plan);
  const fee = {
    type: 'subscription',
    description: plan.name,
    unitAmount: billed.amount / billed.quantity,
  } as const;
  return {
    subscription: withInternal(begun, { billed }),
    charges: [{ ...restOfPeriod(begun, billed, startMs), ...fee, periodAmount: null }],
  };
}

/** The new rate for what is left of the period. */
export function restOfPeriod(subscription: Subscription, rate: BilledRate, atMs: number): Billable {
  const period = periodOf(subscription);
  const coupon = subscription.internal.periodCoupon;
  const [amount, net] = [rate.amount, rate.amount - rate.discount].map((whole) =>
    unusedPart(whole, period, atMs),
  ) as [number, number];
  return {
    ...{
      type: 'proration',
      description: `Remaining time on ${rate.planName}`,
      quantity: String(rate.quantity),
      unitAmount: null,
    },
    ...{ amount, discount: amount - net, couponName: coupon?.name ?? null, couponDuration: coupon?.duration },
    ...{
      planId: rate.planId,
      metricId: null,
      periodStart: isoOf(atMs),
      periodEnd: subscription.currentPeriodEnd,
    },
    ...{ recursUntil: subscription.currentPeriodEnd, periodAmount: rate.amount - rate.discount },
  };
}

/** What was billed for the rest of the period comes back, less the share of that fee which has been credited. */
export function creditForUnusedTime(
  subscription: Subscription,
  rate: BilledRate,
  billedBy: Invoice,
  atMs: number,
): Billable {
  const { id: invoiceId, charges, internal } = billedBy;
  const unused = restOfPeriod(subscription, rate, atMs);
  const place = charges.findIndex(setsFee);
  const [fee = 0, credited = 0] = [charges.map(netOf)[place], internal.credited[place]];
  return {
    ...unused,
    description: `Unused time on ${rate.planName}`,
    amount: shareOf(netOf(unused), Math.min(credited, fee), fee) - netOf(unused),
    discount: 0,
    recursUntil: null,
    periodAmount: null,
    reverses: { invoiceId, rate, rates: internal.rates },
  };
}

export function setsFee({ metricId, recursUntil }: Billable): boolean {
  return metricId === null && recursUntil !== null;
}

/** Late usage is priced by these, so the terms of the period that ends are kept if they differ from the last. */
function withPastTerms(subscription: Subscription, untilMs: number): Subscription {
  const { pastTerms, periodCoupon } = subscription.internal;
  const terms = { periodCoupon, customMetricPrices: subscription.customMetricPrices };
  const isSame = isDeepStrictEqual(pastTerms.at(-1)?.terms, terms);
  return withInternal(subscription, {
    pastTerms: [...pastTerms.slice(0, isSame ? -1 : undefined), { untilMs, terms }],
  });
}

function withCouponAt(subscription: Subscription, startMs: number): Subscription {
  const { coupon } = subscription.internal;
  if (!coupon || (coupon.endsAtMs !== null && coupon.endsAtMs <= startMs))
    return withInternal({ ...subscription, couponId: null }, { coupon: null, periodCoupon: null });
  const ends = {
    once: startMs + 1,
    repeating: new Cycles(startMs).boundary(coupon.durationInMonths ?? 0),
    forever: null,
  };
  return withInternal(subscription, {
    coupon: { ...coupon, endsAtMs: coupon.endsAtMs ?? ends[coupon.duration] },
    periodCoupon: coupon,
  });
}
