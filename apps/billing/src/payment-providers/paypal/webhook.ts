import { WebhookRefused } from '../errors';
import type { ChargeNotice, WebhookHeaders } from '../provider';
import { DAY_MS } from '../repeats';
import { parseEvent, refuseIfStale, requiredHeader } from '../webhooks';
import type { PayPalApi } from './api';
import { type Capture, REFERENCE_PREFIX } from './resources';

/** PayPal retries for three days, and does not promise a new time. A replay only causes a refetch. */
const TOLERANCE_MS = 4 * DAY_MS;

/** The other PAYMENT.CAPTURE events hold a refund, whose id is not a charge's. */
const CAPTURE_EVENTS = /^PAYMENT\.CAPTURE\.(COMPLETED|PENDING|DECLINED|DENIED)$/;

/** PayPal checks the signature itself, so no certificate is fetched from an address that the sender chose. */
export async function readWebhook(
  api: PayPalApi,
  webhookId: string | null,
  body: Buffer,
  headers: WebhookHeaders,
): Promise<ChargeNotice | null> {
  if (webhookId === null) throw new WebhookRefused('Set webhookId for paypal');
  const transmission = {
    auth_algo: requiredHeader(headers, 'paypal-auth-algo'),
    cert_url: requiredHeader(headers, 'paypal-cert-url'),
    transmission_id: requiredHeader(headers, 'paypal-transmission-id'),
    transmission_sig: requiredHeader(headers, 'paypal-transmission-sig'),
    transmission_time: requiredHeader(headers, 'paypal-transmission-time'),
    webhook_id: webhookId,
  };
  refuseIfStale(Date.parse(transmission.transmission_time), TOLERANCE_MS);
  const event = parseEvent<{ event_type?: string; resource?: Capture }>(body);

  // The signature covers the exact bytes, so they are spliced in. Being one JSON object, they add no field.
  const answer = await api.post<{ verification_status?: string }>(
    '/v1/notifications/verify-webhook-signature',
    `${JSON.stringify(transmission).slice(0, -1)},"webhook_event":${body.toString()}}`,
  );
  if (!answer.ok || answer.body.verification_status !== 'SUCCESS')
    throw new WebhookRefused("PayPal does not confirm the webhook's signature");

  const capture = CAPTURE_EVENTS.test(event.event_type ?? '') ? event.resource : undefined;
  if (!capture?.custom_id?.startsWith(REFERENCE_PREFIX)) return null;
  return { reference: capture.custom_id.slice(REFERENCE_PREFIX.length), chargeId: capture.id };
}
