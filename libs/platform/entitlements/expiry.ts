import { hasExpired } from '#domain/allowances';
import { invalidRequest } from '#platform/http';

export function requireFuture(expiresAtMs: number | null | undefined, nowMs: number): void {
  if (hasExpired({ expires_at_ms: expiresAtMs ?? null }, nowMs))
    throw invalidRequest('expires_at must lie in the future');
}
