import { declineTooPrecise } from '../amounts';
import { ProviderMisconfigured } from '../errors';
import type { RefundRequest, RefundResult } from '../provider';
import { ageMs, DAY_MS, outcomeUnknown } from '../repeats';
import { demand, issueOf, type PayPalApi } from './api';
import { type Capture, capturePath, type Order, type Refund, REFERENCE_PREFIX, toMoney } from './resources';

/** PayPal keeps a refund's request id for 45 days; one is left as a margin. */
const REFUND_KEY_LIFE_MS = 44 * DAY_MS;

export async function refund(api: PayPalApi, request: RefundRequest): Promise<RefundResult> {
  const { reference } = request;
  const amount = toMoney(request.amount, request.currency);
  if (amount === null) return { status: 'declined', message: declineTooPrecise('PayPal', request).message };

  if (request.isRepeat && ageMs(request) > REFUND_KEY_LIFE_MS) {
    const earlier = await findRefund(api, request);
    if (earlier) return checkRefund(api, earlier.id);
  }

  const answer = await api.post<Refund>(
    `${capturePath(request.chargeId)}/refund`,
    { amount, custom_id: REFERENCE_PREFIX + reference, invoice_id: reference },
    reference,
  );
  // A replayed answer may show the refund as it was then.
  if (answer.ok) return request.isRepeat ? checkRefund(api, answer.body.id) : resultOf(answer.body);

  const { issue, message } = issueOf(answer.body);
  if (answer.status === 403) throw new ProviderMisconfigured(`The PayPal app may not refund this (${issue})`);
  if (issue !== 'DUPLICATE_INVOICE_ID' && issue !== 'PREVIOUS_REQUEST_IN_PROGRESS')
    return { status: 'declined', message };
  const earlier = await findRefund(api, request);
  if (earlier) return checkRefund(api, earlier.id);
  throw outcomeUnknown('PayPal', request, `it answered ${issue}`);
}

/** Only the order lists a capture's refunds. */
async function findRefund(api: PayPalApi, request: RefundRequest): Promise<Refund | undefined> {
  const capture = demand(await api.get<Capture>(capturePath(request.chargeId)));
  const orderId = capture.supplementary_data?.related_ids?.order_id;
  const order = orderId ? await api.get<Order>(`/v2/checkout/orders/${encodeURIComponent(orderId)}`) : null;
  if (!order?.ok) throw outcomeUnknown('PayPal', request, 'the order can no longer be read');
  return order.body.purchase_units?.[0]?.payments?.refunds?.find(
    ({ invoice_id: invoiceId, custom_id: customId }) =>
      invoiceId === request.reference || customId === REFERENCE_PREFIX + request.reference,
  );
}

async function checkRefund(api: PayPalApi, refundId: string): Promise<RefundResult> {
  return resultOf(demand(await api.get<Refund>(`/v2/payments/refunds/${encodeURIComponent(refundId)}`)));
}

function resultOf({ id, status }: Refund): RefundResult {
  if (status === 'FAILED' || status === 'CANCELLED')
    return { status: 'declined', message: `PayPal could not make the refund (${status})` };
  return { status: status === 'COMPLETED' ? 'succeeded' : 'pending', refundId: id };
}
