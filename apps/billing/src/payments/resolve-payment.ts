import { conflict, invalidRequest } from '#platform/http';
import type { Books } from '../books/books';
import { applyResult } from './attempts';
import { payments, shownPayment } from './payment';
import type { Resolution } from './payments.dto';

export async function resolvePayment(books: Books, id: string, { status, chargeId }: Resolution) {
  const payment = await payments.get(books, id);
  if (payment.status !== 'pending') throw conflict(`The payment has ${payment.status} already`);
  const known = chargeId ?? payment.chargeId;
  if (status === 'failed')
    await applyResult(books, payment, {
      status: 'declined',
      chargeId: known,
      code: 'not_received',
      message: 'The payment did not arrive',
    });
  else if (known === null) throw invalidRequest('chargeId is required, so that the payment can be refunded');
  else await applyResult(books, payment, { status, chargeId: known, fee: null });
  return shownPayment(books, id);
}
