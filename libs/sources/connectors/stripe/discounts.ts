// How long an invoice's discounts last. Its lines name them by id, and Stripe has no way to fetch one by that.
import { type DiscountDuration, DISCOUNT_DURATIONS } from '#domain/records';
import { COUPON_UNREADABLE, type CouponMemory, type Durations } from '../coupons';
import { unless } from '../vendor-error';
import { read } from './api';
import { type Discount, idOf, type Invoice, type Stripe } from './objects';

/** Unlike `discounts`, the totals also name those of single lines. */
export const DISCOUNTS_PATH = 'total_discount_amounts.discount';

/** By the id of the discount. */
export async function discountDurations(
  stripe: Stripe,
  coupons: CouponMemory,
  invoice: Invoice,
): Promise<Durations> {
  const durations = new Map<string, DiscountDuration>();
  for (const discount of discountsIn(invoice)) {
    const stated = statedDuration(discount);
    const couponId = idOf(couponOf(discount));
    if (stated !== null || couponId === null) durations.set(discount.id, stated);
    else {
      const known = await coupons.durationsOf([couponId], (id) => askAbout(stripe, invoice.id, id));
      durations.set(discount.id, known.get(couponId) ?? null);
    }
  }
  return durations;
}

function discountsIn({ discount, total_discount_amounts: totals }: Invoice): Discount[] {
  const named = [discount, ...(Array.isArray(totals) ? totals : []).map((total) => total.discount)];
  return named.flatMap((one) => (one && typeof one === 'object' ? one : []));
}

const couponOf = ({ source, coupon }: Discount) => source?.coupon ?? coupon;

function statedDuration(discount: Discount): DiscountDuration {
  // Whatever its coupon says, one that was put on a single invoice ends with it.
  if (discount.invoice && !discount.subscription) return 'once';
  // Only a repeating discount has an end.
  return durationOf(couponOf(discount)) ?? (discount.end ? 'repeating' : null);
}

/** Through the invoice, since a deleted coupon cannot be fetched. In a list, the path would be too deep to expand. */
async function askAbout(stripe: Stripe, invoiceId: string, couponId: string): Promise<DiscountDuration> {
  const expand = [`${DISCOUNTS_PATH}.source.coupon`];
  const invoice = await unless(
    COUPON_UNREADABLE,
    read('coupons', () => stripe.invoices.retrieve(invoiceId, { expand })),
  );
  const coupon = (invoice ? discountsIn(invoice) : []).map(couponOf).find((one) => idOf(one) === couponId);
  return durationOf(coupon);
}

function durationOf(coupon: string | Stripe.Coupon | undefined): DiscountDuration {
  return DISCOUNT_DURATIONS.find((name) => typeof coupon !== 'string' && name === coupon?.duration) ?? null;
}
