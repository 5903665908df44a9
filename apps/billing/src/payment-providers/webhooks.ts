import { WebhookRefused } from './errors';
import { parseObject } from './json-http';
import type { WebhookHeaders } from './provider';

/** `name` is in lower case, as Node gives header names. */
export function headerValue(headers: WebhookHeaders, name: string): string | null {
  const value = Object.hasOwn(headers, name) ? headers[name] : undefined;
  return (Array.isArray(value) ? value[0] : value) ?? null;
}

export function requiredHeader(headers: WebhookHeaders, name: string): string {
  const value = headerValue(headers, name);
  if (!value) throw new WebhookRefused(`The ${name} header is missing`);
  return value;
}

export function refuseIfStale(sentAtMs: number, toleranceMs: number): void {
  const isFresh = Math.abs(Date.now() - sentAtMs) <= toleranceMs;
  if (!isFresh) throw new WebhookRefused("The webhook's time is too far from now");
}

export function parseEvent<Event>(body: Buffer): Event {
  const event = parseObject(body.toString());
  if (!event) throw new WebhookRefused('The webhook is not a JSON object');
  return event as Event;
}
