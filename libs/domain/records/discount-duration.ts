import type { Invoice } from './invoice';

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
