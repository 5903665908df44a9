import { ProviderUnavailable } from './errors';
import type { Repeatable } from './provider';

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** How many pages a look-up by reference may read. */
export const MAX_LOOKUP_PAGES = 200;

export function ageMs(request: Repeatable): number {
  return Date.now() - request.firstTriedAtMs;
}

/** Where a look-up starts: early enough that a vendor's clock behind ours hides nothing. */
export function lookupStartMs(request: Repeatable): number {
  return request.firstTriedAtMs - HOUR_MS;
}

export function outcomeUnknown(vendor: string, request: Repeatable, cause: string): ProviderUnavailable {
  return new ProviderUnavailable(
    `${vendor} may already have carried out ${request.reference}, so it is not sent again: ${cause}`,
    HOUR_MS,
  );
}
