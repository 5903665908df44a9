const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;

/** Ten attempts over three days. */
const WAITS_MS = [
  5_000,
  5 * MINUTE_MS,
  30 * MINUTE_MS,
  ...[2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR_MS),
];

/** Null: give up. A receiver may ask for longer, up to a day. */
export function waitAfter(failures: number, askedMs: number | null = null): number | null {
  const waitMs = WAITS_MS[failures - 1];
  return waitMs === undefined ? null : Math.max(waitMs, Math.min(askedMs ?? 0, 24 * HOUR_MS));
}
