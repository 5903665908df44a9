import { declineTooPrecise } from '../amounts';
import type { RefundRequest, RefundResult } from '../provider';
import { toStripeAmount } from './amounts';
import { findByReference } from './find-by-reference';
import { attempt, REFERENCE_KEY, type Stripe, StripeRefusal } from './sdk';

export async function refund(stripe: Stripe, request: RefundRequest): Promise<RefundResult> {
  const { reference, chargeId } = request;
  const amount = toStripeAmount(request.amount, request.currency);
  if (amount === null) return { status: 'declined', message: declineTooPrecise('Stripe', request).message };

  if (request.isRepeat) {
    const earlier = await findByReference(request, (page) =>
      stripe.refunds.list({ payment_intent: chargeId, ...page }),
    );
    if (earlier) return resultOf(earlier);
  }

  const made = await attempt(
    stripe.refunds.create(
      { payment_intent: chargeId, amount, metadata: { [REFERENCE_KEY]: reference } },
      { idempotencyKey: `refund-${reference}` },
    ),
  );
  return made instanceof StripeRefusal ? { status: 'declined', message: made.message } : resultOf(made);
}

function resultOf({ id, status, failure_reason: reason }: Stripe.Refund): RefundResult {
  if (status === 'failed' || status === 'canceled')
    return { status: 'declined', message: `Stripe could not make the refund (${reason ?? status})` };
  return { status: status === 'succeeded' ? 'succeeded' : 'pending', refundId: id };
}
