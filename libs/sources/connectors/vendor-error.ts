import { setTimeout as sleep } from 'node:timers/promises';

const RATE_LIMIT_TRIES = 4;
const FIRST_PAUSE_MS = 250;
/** A longer wait is left to the stored job, which holds nothing meanwhile. */
const LONGEST_PAUSE_MS = 2_000;

export const REQUEST_TIMEOUT_MS = 60_000;

/** Its message is for the workspace's user, and never holds a secret. */
export class VendorError extends Error {
  constructor(
    message: string,
    /** Null if there was no answer. */
    readonly status: number | null,
    readonly retryAfterMs: number | null = null,
  ) {
    super(message);
  }

  /** The same request may succeed later. */
  get isPassing(): boolean {
    return this.status === null || this.status >= 500 || [408, 409, 429].includes(this.status);
  }

  get isAboutCredentials(): boolean {
    return this.status === 401 || this.status === 403;
  }
}

export interface Failure {
  vendor: string;
  /** Follows "may not": such as "read invoices". */
  doing: string;
  status: number | null | undefined;
  /** The vendor's own words. They are left out where they might quote a key. */
  detail?: string | null;
  retryAfter?: string | null;
}

export function vendorError({ vendor, doing, status, detail, retryAfter }: Failure): VendorError {
  if (!status)
    return new VendorError(`${vendor} could not be reached, or gave no readable answer in time`, null);
  const waitMs = /^\d+$/.test(retryAfter ?? '') ? Number(retryAfter) * 1000 : null;
  const messages: Record<number, string> = {
    401: `${vendor} refuses the key: it is wrong, expired or revoked. Connect again with a valid one`,
    403: `The ${vendor} key may not ${doing}. Give it that permission, and connect again`,
    429: `${vendor} is limiting the rate of requests`,
  };
  const words = detail && status < 500 ? `: ${detail.slice(0, 300)}` : '';
  return new VendorError(
    messages[status] ?? `${vendor} answered ${status} when asked to ${doing}${words}`,
    status,
    waitMs,
  );
}

/** Sits out a short rate limit, so that a page which takes many requests need not start again. */
export async function patiently<Result>(call: () => Promise<Result>): Promise<Result> {
  for (let tries = 1; ; tries++) {
    try {
      return await call();
    } catch (error) {
      if (!(error instanceof VendorError) || error.status !== 429 || tries === RATE_LIMIT_TRIES) throw error;
      const pauseMs = Math.max(error.retryAfterMs ?? 0, FIRST_PAUSE_MS * 2 ** (tries - 1));
      if (pauseMs > LONGEST_PAUSE_MS) throw error;
      await sleep(pauseMs);
    }
  }
}

/** Null if the vendor answers with one of these statuses. */
export async function unless<Result>(statuses: number[], call: Promise<Result>): Promise<Result | null> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof VendorError && statuses.includes(error.status ?? 0)) return null;
    throw error;
  }
}
