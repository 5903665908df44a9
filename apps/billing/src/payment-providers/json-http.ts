import { ProviderUnavailable } from './errors';

/** A vendor's definite answer: it did what was asked, or refused and did nothing. */
export type Answer<Body, Refusal> = { ok: true; body: Body } | { ok: false; status: number; body: Refusal };

export interface JsonRequest {
  method: 'GET' | 'POST';
  headers: Record<string, string>;
  body?: string;
}

const REFUSALS = new Set([400, 401, 403, 404, 422]);

/** Throws ProviderUnavailable for everything that leaves the outcome open. */
export async function requestJson<Body, Refusal>(
  vendor: string,
  url: URL,
  request: JsonRequest,
  timeoutMs: number,
): Promise<Answer<Body, Refusal>> {
  const signal = AbortSignal.timeout(timeoutMs);
  let response: Response;
  let text: string;
  try {
    response = await fetch(url, { ...request, signal, redirect: 'manual' });
    text = await response.text();
  } catch {
    // The cause is dropped, since fetch quotes a header that it dislikes, credentials and all.
    throw new ProviderUnavailable(
      signal.aborted
        ? `${vendor} did not answer within ${timeoutMs} ms`
        : `The connection to ${vendor} failed`,
    );
  }
  const { ok, status } = response;
  // A refusal of credentials need not come as JSON; any other page is a proxy's, and proves nothing.
  const body = parseObject(text) ?? (status === 401 || status === 403 ? {} : null);
  if (body && ok) return { ok, body: body as Body };
  if (body && REFUSALS.has(status)) return { ok: false, status, body: body as Refusal };
  throw new ProviderUnavailable(
    `${vendor} answered ${status}${ok ? ' with an unreadable body' : ''}`,
    retryAfterMs(response.headers.get('retry-after')),
  );
}

export function retryAfterMs(header: string | null | undefined): number | null {
  if (!header) return null;
  if (/^\d+$/.test(header)) return Number(header) * 1000;
  const atMs = Date.parse(header);
  return Number.isNaN(atMs) ? null : Math.max(0, atMs - Date.now());
}

export function parseObject(text: string): object | null {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && !Array.isArray(value) ? value : null;
  } catch {
    return null;
  }
}

/** Keeps a path that the base has, which `new URL(path, base)` would drop. */
export function joinUrl(baseUrl: string, path: string): URL {
  return new URL(baseUrl.replace(/\/$/, '') + path);
}
