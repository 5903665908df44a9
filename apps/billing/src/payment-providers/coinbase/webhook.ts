import { createHmac, timingSafeEqual } from 'node:crypto';
import { WebhookRefused } from '../errors';
import type { ChargeNotice, WebhookHeaders } from '../provider';
import { MINUTE_MS } from '../repeats';
import { headerValue, parseEvent, refuseIfStale, requiredHeader } from '../webhooks';
import { type Checkout, REFERENCE_KEY } from './api';

const TOLERANCE_MS = 5 * MINUTE_MS;

export function readWebhook(
  secret: string | null,
  body: Buffer,
  headers: WebhookHeaders,
): ChargeNotice | null {
  if (secret === null) throw new WebhookRefused('Set webhookSecret for coinbase');
  verify(secret, body, headers);
  const event = parseEvent<Checkout & { eventType?: string }>(body);
  const reference = event.metadata?.[REFERENCE_KEY];
  return reference && event.eventType?.startsWith('checkout.payment.')
    ? { reference, chargeId: event.id }
    : null;
}

function verify(secret: string, body: Buffer, headers: WebhookHeaders): void {
  // The same signature goes by either name.
  const header = headerValue(headers, 'x-webhook-signature') ?? requiredHeader(headers, 'x-hook0-signature');
  const parts = header.split(',').map((part) => part.trim());
  const field = (name: string) =>
    parts.find((part) => part.startsWith(`${name}=`))?.slice(name.length + 1) ?? '';

  const [seconds, names] = [field('t'), field('h')];
  const values = names.split(' ').map((name) => headerValue(headers, name.toLowerCase()) ?? '');
  const expected = createHmac('sha256', secret)
    .update(`${seconds}.${names}.${values.join('.')}.`)
    .update(body)
    .digest();
  const given = Buffer.from(field('v1'), 'hex');
  if (given.length !== expected.length || !timingSafeEqual(given, expected))
    throw new WebhookRefused("The webhook's signature is wrong");
  refuseIfStale(Number(seconds) * 1000, TOLERANCE_MS);
}
