/** SQLSTATEs for a lost connection, an exhausted server, a shutdown or a start-up, and the system's own codes. */
const UNAVAILABLE_CODE =
  /^(08...|53...|57P0.|25P03|ECONN\w+|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH)$/;
const UNAVAILABLE_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|not queryable|already released/i;

/** True if the error says that PostgreSQL cannot be reached, so that the same work may succeed later. */
export function isDatabaseUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    ('code' in error && UNAVAILABLE_CODE.test(String(error.code))) || UNAVAILABLE_MESSAGE.test(error.message)
  );
}
