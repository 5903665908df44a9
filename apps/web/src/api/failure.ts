export class ApiFailure extends Error {
  constructor(
    message: string,
    /** 0 if no answer came. */
    readonly status: number,
    readonly retryAfterSeconds: number | null = null,
  ) {
    super(message);
  }
}

export const unreachable = () => new ApiFailure('The server cannot be reached.', 0);

export function failureOf(status: number, body: string, retryAfter: string | null): ApiFailure {
  return new ApiFailure(
    messageIn(body) ?? `The server answered with status ${status}.`,
    status,
    Number(retryAfter) || null,
  );
}

function messageIn(body: string): string | undefined {
  try {
    return (JSON.parse(body) as { message?: string }).message;
  } catch {
    // A proxy's error page.
    return undefined;
  }
}

export const hasStatus = (error: unknown, status: number): error is ApiFailure =>
  error instanceof ApiFailure && error.status === status;

const LONGEST_WAIT_SECONDS = 60;

/** How long to wait out a limit per minute. A monthly quota is not waited for. */
export function shortWaitSeconds(error: unknown): number | null {
  const seconds = hasStatus(error, 429) ? error.retryAfterSeconds : null;
  return seconds !== null && seconds <= LONGEST_WAIT_SECONDS ? seconds : null;
}
