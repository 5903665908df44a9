import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { TargetGuard } from './target-guard';

const TIMEOUT_MS = 15_000;

export interface Receipt {
  status: number;
  retryAfterMs: number | null;
}

/** A redirect is an answer like any other and is not followed, so it cannot lead past the guard. */
export async function postJson(
  guard: TargetGuard,
  address: string,
  { body, headers = {} }: { body: string; headers?: Record<string, string> },
  stopping?: AbortSignal,
): Promise<Receipt> {
  const url = new URL(address);
  const addresses = await guard.addressesOf(url);
  const request = (url.protocol === 'https:' ? https : http).request(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'user-agent': 'Runrate', ...headers },
    lookup: (_hostname, { all }, found) =>
      all ? found(null, addresses) : found(null, addresses[0]?.address ?? '', addresses[0]?.family),
    agent: false,
    signal: stopping,
  });
  const timer = setTimeout(
    () => request.destroy(new Error(`No answer within ${TIMEOUT_MS / 1000} s`)),
    TIMEOUT_MS,
  );
  try {
    const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
    const retryAfter = response.headers['retry-after'] ?? '';
    return {
      status: response.statusCode ?? 0,
      retryAfterMs: /^\d{1,6}$/.test(retryAfter) ? Number(retryAfter) * 1000 : null,
    };
  } finally {
    clearTimeout(timer);
    request.on('error', () => undefined).destroy();
  }
}
