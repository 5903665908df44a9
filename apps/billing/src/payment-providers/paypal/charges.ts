import { declineTooPrecise, fromDecimal } from '../amounts';
import { ProviderMisconfigured, ProviderUnavailable } from '../errors';
import type { ChargeRequest, ChargeResult } from '../provider';
import { ageMs, outcomeUnknown } from '../repeats';
import { demand, issueOf, type PayPalApi, type PayPalRefusal } from './api';
import { findCaptureId, ORDER_KEY_LIFE_MS } from './find-capture';
import { type Capture, capturePath, type Order, REFERENCE_PREFIX, toMoney } from './resources';

export async function charge(api: PayPalApi, request: ChargeRequest): Promise<ChargeResult> {
  const { reference } = request;
  const amount = toMoney(request.amount, request.currency);
  if (amount === null) return declineTooPrecise('PayPal', request);

  if (request.isRepeat && ageMs(request) > ORDER_KEY_LIFE_MS) {
    const captureId = await findCaptureId(api, request);
    if (captureId) return checkCharge(api, captureId);
  }

  const unit = {
    amount,
    description: request.description.slice(0, 127).toWellFormed() || undefined,
    custom_id: REFERENCE_PREFIX + reference,
    // A second guard: by default an account refuses an invoice id that has been paid before.
    invoice_id: reference,
  };
  const wallet = {
    vault_id: request.token,
    stored_credential: { payment_initiator: 'MERCHANT', usage: 'SUBSEQUENT' },
  };
  const answer = await api.post<Order>(
    '/v2/checkout/orders',
    { intent: 'CAPTURE', purchase_units: [unit], payment_source: { paypal: wallet } },
    reference,
  );
  if (!answer.ok) return declineOf(request, answer.status, answer.body);

  const capture = answer.body.purchase_units?.[0]?.payments?.captures?.[0];
  // A replayed answer may show the capture as it was then.
  if (capture) return request.isRepeat ? checkCharge(api, capture.id) : resultOf(capture);
  if (answer.body.status !== 'PAYER_ACTION_REQUIRED')
    throw new ProviderUnavailable(`PayPal's order is ${answer.body.status}, and shows no capture`);
  // Such an order moves no money unless it is captured, which nothing here does.
  const message = 'PayPal wants the payer to confirm this payment';
  return { status: 'declined', chargeId: null, code: 'authentication_required', message };
}

export async function checkCharge(api: PayPalApi, chargeId: string): Promise<ChargeResult> {
  return resultOf(demand(await api.get<Capture>(capturePath(chargeId))));
}

function declineOf(request: ChargeRequest, status: number, refusal: PayPalRefusal): ChargeResult {
  const { issue, message } = issueOf(refusal);
  if (issue === 'DUPLICATE_INVOICE_ID' || issue === 'PREVIOUS_REQUEST_IN_PROGRESS')
    throw outcomeUnknown('PayPal', request, `it answered ${issue}`);
  // The seller's own trouble must not start the dunning of a payer.
  if (status === 403 || /^(PAYEE_ACCOUNT_|NOT_ENABLED_)/.test(issue))
    throw new ProviderMisconfigured(`The PayPal account cannot take this payment (${issue})`);
  return { status: 'declined', chargeId: null, code: issue.toLowerCase(), message };
}

function resultOf(capture: Capture): ChargeResult {
  const chargeId = capture.id;
  switch (capture.status) {
    case 'COMPLETED':
    case 'PARTIALLY_REFUNDED':
    case 'REFUNDED':
      return { status: 'succeeded', chargeId, fee: feeOf(capture) };
    case 'DECLINED':
    case 'FAILED': {
      const code = (capture.status_details?.reason ?? capture.status).toLowerCase();
      return { status: 'declined', chargeId, code, message: 'PayPal could not collect the payment' };
    }
    default:
      return { status: 'pending', chargeId, payUrl: null };
  }
}

function feeOf(capture: Capture): number | null {
  const fee = capture.seller_receivable_breakdown?.paypal_fee;
  if (!fee || fee.currency_code !== capture.amount?.currency_code) return null;
  return fromDecimal(fee.value, fee.currency_code.toLowerCase());
}
