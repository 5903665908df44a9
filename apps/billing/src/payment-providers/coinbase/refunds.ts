import { declineTooPrecise, toDecimal } from '../amounts';
import { ProviderUnavailable } from '../errors';
import type { RefundRequest, RefundResult } from '../provider';
import { ageMs, MINUTE_MS } from '../repeats';
import { type CoinbaseApi, MAX_DECIMALS, type Refund } from './api';

/** Coinbase does not promise that a refund is idempotent, so an unanswered one gets this long to show. */
const SETTLING_MS = 2 * MINUTE_MS;

export async function refund(api: CoinbaseApi, request: RefundRequest): Promise<RefundResult> {
  const { reference, chargeId, currency } = request;
  const amount = toDecimal(request.amount, currency, MAX_DECIMALS);
  if (amount === null) return { status: 'declined', message: declineTooPrecise('Coinbase', request).message };

  // A refund has no metadata, so its reason carries the reference.
  const reason = `Refund ${reference}`;
  if (request.isRepeat) {
    const earlier = (await api.checkout(chargeId)).refunds?.find((made) => made.reason === reason);
    if (earlier) return resultOf(earlier);
    const waitMs = SETTLING_MS - ageMs(request);
    if (waitMs > 0) throw new ProviderUnavailable('Coinbase may still be working on this refund', waitMs);
  }

  const answer = await api.post<{ refund?: Refund }>(
    `/${encodeURIComponent(chargeId)}/refund`,
    { amount, currency: currency.toUpperCase(), reason },
    reference,
  );
  if (!answer.ok)
    return { status: 'declined', message: answer.body.errorMessage ?? 'Coinbase refused the refund' };
  if (!answer.body.refund) throw new ProviderUnavailable("Coinbase's answer names no refund");
  return resultOf(answer.body.refund);
}

function resultOf({ id, status }: Refund): RefundResult {
  if (status === 'FAILED') return { status: 'declined', message: 'Coinbase could not make the refund' };
  return { status: status === 'COMPLETED' ? 'succeeded' : 'pending', refundId: id };
}
