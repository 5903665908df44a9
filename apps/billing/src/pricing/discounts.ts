import { Fraction } from '#domain/money';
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
