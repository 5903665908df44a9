import { Fraction } from '#domain/money';
import type { Invoice } from '#domain/records';
import { exactly } from './decimals';

/** One of the two is set. */
export interface Discount {
  percentOff: number | null;
  amountOff: number | null;
}

/** A percentage comes off the fee and the usage; an amount off the fee alone, and never more than it. */
export function discountOn(kind: 'fee' | 'usage', amount: number, discount: Discount | null): number {
  if (discount?.percentOff) return Fraction.of(amount, 100).times(exactly(discount.percentOff)).round();
  return kind === 'fee' ? Math.min(amount, discount?.amountOff ?? 0) : 0;
}

/** Null if it is not known. */
export type DiscountDuration = Invoice['discount_duration'];

export interface DiscountPart {
  amount: number;
  duration: DiscountDuration;
}

/**
 * A line has one duration, and its discount is in MRR or out of it as a whole. Going by the larger side misplaces
 * the least. What `parts` leave of the total has no known duration, and so lasts.
 */
export function prevailingDuration(total: number, parts: readonly DiscountPart[]): DiscountDuration {
  if (total === 0) return null;
  const sizeOf = (wanted: DiscountDuration): number =>
    parts.reduce((size, { amount, duration }) => size + (duration === wanted ? Math.abs(amount) : 0), 0);
  const [once, repeating] = [sizeOf('once'), sizeOf('repeating')];
  const lasting = Math.abs(total) - once - repeating;
  if (once + repeating > lasting) return once > repeating ? 'once' : 'repeating';
  return sizeOf('forever') * 2 > lasting ? 'forever' : null;
}
