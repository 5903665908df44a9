import { declineTooPrecise } from '../amounts';
import { ProviderUnavailable } from '../errors';
import type { ChargeRequest, ChargeResult } from '../provider';
import { lookupStartMs } from '../repeats';
import { fromStripeAmount, toStripeAmount } from './amounts';
import { findByReference } from './find-by-reference';
import { BANK_TYPES } from './methods';
import { attempt, demand, REFERENCE_KEY, type Stripe, StripeRefusal } from './sdk';

const WITH_FEE = ['latest_charge.balance_transaction'];

export async function charge(stripe: Stripe, request: ChargeRequest): Promise<ChargeResult> {
  const { reference, currency, method } = request;
  const amount = toStripeAmount(request.amount, currency);
  if (amount === null) return declineTooPrecise('Stripe', request);

  const customer = method.providerCustomerId;
  if (request.isRepeat) {
    const created = { gte: Math.floor(lookupStartMs(request) / 1000) };
    const earlier = await findByReference(request, (page) =>
      stripe.paymentIntents.list({ customer, created, ...page }),
    );
    if (earlier) return checkCharge(stripe, earlier.id);
  }

  const intent = await attempt(
    stripe.paymentIntents.create(
      {
        amount,
        currency,
        customer,
        payment_method: request.token,
        allowed_payment_method_types: method.type === 'card' ? ['card'] : [...BANK_TYPES],
        confirm: true,
        off_session: true,
        // The default captures in the background, and answers before the fee is known.
        capture_method: 'automatic',
        description: request.description.slice(0, 1000).toWellFormed(),
        metadata: { [REFERENCE_KEY]: reference },
        expand: WITH_FEE,
      },
      { idempotencyKey: `charge-${reference}` },
    ),
  );
  if (!(intent instanceof StripeRefusal)) return resultOf(stripe, intent);
  return { status: 'declined', chargeId: intent.paymentIntentId, code: intent.code, message: intent.message };
}

export async function checkCharge(stripe: Stripe, chargeId: string): Promise<ChargeResult> {
  return resultOf(stripe, await demand(stripe.paymentIntents.retrieve(chargeId, { expand: WITH_FEE })));
}

async function resultOf(stripe: Stripe, intent: Stripe.PaymentIntent): Promise<ChargeResult> {
  const chargeId = intent.id;
  switch (intent.status) {
    case 'succeeded':
      return { status: 'succeeded', chargeId, fee: feeOf(intent) };
    case 'requires_payment_method':
    case 'canceled': {
      const error = intent.last_payment_error;
      const code = error?.decline_code || error?.code || 'canceled';
      return { status: 'declined', chargeId, code, message: error?.message ?? 'The payment was cancelled' };
    }
    case 'requires_action': {
      // Left open, it could still succeed after the invoice has been paid in another way.
      if ((await attempt(stripe.paymentIntents.cancel(chargeId))) instanceof StripeRefusal)
        throw new ProviderUnavailable(`Stripe's ${chargeId} changed while it was being cancelled`);
      const message = 'The bank wants the payer to confirm this payment';
      return { status: 'declined', chargeId, code: 'authentication_required', message };
    }
    default:
      return { status: 'pending', chargeId, payUrl: null };
  }
}

/** Null when the account settles in another currency, which the fee is then in. */
function feeOf({ latest_charge: latest, currency }: Stripe.PaymentIntent): number | null {
  const transaction = typeof latest === 'object' ? latest?.balance_transaction : null;
  if (typeof transaction !== 'object' || transaction?.currency !== currency) return null;
  return fromStripeAmount(transaction.fee, currency);
}
