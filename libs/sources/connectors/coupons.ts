import type { Line } from './facts';
import { shareOut } from './shares';
import type { DiscountDuration, DiscountPart } from '#domain/records';

/** How long each of the coupons on a bill lasts, by the id that its lines name. */
export type Durations = ReadonlyMap<string, DiscountDuration>;

/** The answers to a key that may not read coupons, and about one that is gone. Neither may stop an import. */
export const COUPON_UNREADABLE = [400, 403, 404];

/** Asks the vendor once about each coupon, for as long as its connector is open. */
export class CouponMemory {
  private readonly known = new Map<string, DiscountDuration>();

  async durationsOf(
    couponIds: readonly string[],
    ask: (id: string) => Promise<DiscountDuration>,
  ): Promise<Durations> {
    for (const id of couponIds) if (!this.known.has(id)) this.known.set(id, await ask(id));
    return this.known;
  }
}

/** Shares a line's discount among its causes, whose amounts may be in other units or for the whole bill. */
export function discountPartsOf(
  discount: number,
  causes: readonly DiscountPart[],
): Pick<Line, 'discountParts'> {
  if (discount === 0 || causes.every(({ duration }) => duration === null)) return {};
  const shares = shareOut(
    Math.abs(discount),
    causes.map(({ amount }) => Math.abs(amount)),
  );
  return { discountParts: causes.map(({ duration }, index) => ({ amount: shares[index] ?? 0, duration })) };
}
