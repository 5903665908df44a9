import { type Done, done, invalidRequest } from '#platform/http';
import { randomId } from '#platform/secrets';
import type { Billing } from '../books/billing';
import type { Books } from '../books/books';
import type { Call } from '../books/call';
import { type Coupon, coupons } from './catalogue';
import type { NewCoupon } from './coupons.dto';

export function createCoupon(
  billing: Billing,
  call: Call,
  { id = randomId('cpn'), name = id, ...fields }: NewCoupon,
): Promise<Coupon> {
  if (!fields.percentOff === !fields.amountOff)
    throw invalidRequest('Give either percentOff or amountOff, above zero');
  if ((fields.duration === 'repeating') !== (fields.durationInMonths !== null))
    throw invalidRequest('durationInMonths is needed with duration repeating, and only then');
  const currency = fields.amountOff === null ? null : (fields.currency ?? 'usd');
  return billing.perform(call, (books) =>
    coupons.create(books, { id, name, ...fields, currency, timesRedeemed: 0, createdAt: books.now }),
  );
}

export async function deleteCoupon(books: Books, id: string): Promise<Done> {
  await coupons.delete(books, (await coupons.get(books, id)).id);
  return done('The coupon is deleted');
}
