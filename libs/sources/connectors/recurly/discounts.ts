import type { Coupon, Invoice, LineItem, LineItemDiscount } from 'recurly';
import type { DiscountDuration } from '#domain/records';

const DURATIONS = new Map<string | null | undefined, DiscountDuration>([
  ['single_use', 'once'],
  ['temporal', 'repeating'],
  ['billing_periods', 'repeating'],
  ['forever', 'forever'],
]);

export function durationOf(coupon: Coupon | null): DiscountDuration {
  return DURATIONS.get(coupon?.duration) ?? null;
}

/** A line that does not break its discount down shares in the coupons of its invoice. */
export function couponsOn(item: LineItem, { couponRedemptions }: Invoice): LineItemDiscount[] {
  if (!item.discount) return [];
  if (item.discounts?.length) return item.discounts;
  return (couponRedemptions ?? []).map(({ coupon, discounted }) => ({
    couponId: coupon?.id,
    discountAmount: discounted,
  }));
}
