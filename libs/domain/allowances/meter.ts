// Counting without summing: units are numbered as they are consumed, and those up to a mark no longer count.
import { Cycles, DAY_MS } from '#domain/calendar';
import { exactAmount } from '#domain/money';
import type { Feature } from './features';

const MINUTE_MS = 60_000;
export const ALERT_THRESHOLDS = [80, 90, 100] as const;
export type Threshold = (typeof ALERT_THRESHOLDS)[number];

export interface Meter {
  /** All units ever consumed. */
  consumed: number;
  /** How many of them have left the window or been given back, oldest first. */
  released: number;
  /** The start of the window that `released` is right for. */
  window_start_ms: number;
  last_at_ms: number;
  /** When each alert was last raised. */
  alerted_at_ms: Partial<Record<Threshold, number>>;
}

export interface Window {
  startMs: number;
  resetsAtMs: number | null;
  /** An alert that was raised since then is not raised again. */
  alertPeriodStartMs: number;
}

const DAWN_OF_TIME = Number.MIN_SAFE_INTEGER;

export const NEW_METER: Meter = {
  consumed: 0,
  released: 0,
  window_start_ms: DAWN_OF_TIME,
  last_at_ms: DAWN_OF_TIME,
  alerted_at_ms: {},
};

/** With no anchor, cycles are calendar months. */
export function windowOf(pool: Feature, anchorMs: number | null, meter: Meter, nowMs: number): Window {
  const cycle = new Cycles(anchorMs ?? 0).around(nowMs);
  switch (pool.reset_type) {
    case 'none':
      return { startMs: DAWN_OF_TIME, resetsAtMs: null, alertPeriodStartMs: cycle.startMs };
    case 'monthly':
      return { startMs: cycle.startMs, resetsAtMs: cycle.endMs, alertPeriodStartMs: cycle.startMs };
    case 'rolling': {
      const startMs = nowMs - (pool.rolling_window_days ?? 0) * DAY_MS + 1;
      return { startMs, resetsAtMs: null, alertPeriodStartMs: startMs };
    }
    case 'minute': {
      // It opens with its first use.
      const startMs = Math.abs(nowMs - meter.window_start_ms) < MINUTE_MS ? meter.window_start_ms : nowMs;
      return { startMs, resetsAtMs: startMs + MINUTE_MS, alertPeriodStartMs: startMs };
    }
  }
}

/** True if the window's start has moved into the meter's past, so that only the records know what it left behind. */
export function needsRecords(pool: Feature, meter: Meter, { startMs }: Window): boolean {
  return pool.reset_type !== 'minute' && startMs > meter.window_start_ms && startMs <= meter.last_at_ms;
}

/** `consumedBefore` is what had been consumed when the window started, where `needsRecords` asked for it. */
export function movedTo(pool: Feature, meter: Meter, { startMs }: Window, consumedBefore?: number): Meter {
  const hasMoved =
    pool.reset_type === 'minute' ? startMs !== meter.window_start_ms : startMs > meter.window_start_ms;
  if (!hasMoved) return meter;
  return {
    ...meter,
    window_start_ms: startMs,
    released: Math.max(meter.released, consumedBefore ?? meter.consumed),
  };
}

export function usedOf({ consumed, released }: Meter): number {
  return consumed - released;
}

/** A negative quantity gives back, but never more than is used: nobody can save up. */
export function withUsage(meter: Meter, quantity: number, nowMs: number): Meter {
  return {
    ...meter,
    consumed: exactAmount(meter.consumed + Math.max(quantity, 0), 'The usage'),
    released: meter.released + Math.min(Math.max(-quantity, 0), usedOf(meter)),
    last_at_ms: Math.max(meter.last_at_ms, nowMs),
  };
}

export function dueAlerts(pool: Feature, meter: Meter, limit: number | null, window: Window): Threshold[] {
  if (limit === null || pool.reset_type === 'minute') return [];
  return ALERT_THRESHOLDS.filter(
    (threshold) =>
      BigInt(usedOf(meter)) * 100n >= BigInt(limit) * BigInt(threshold) &&
      (meter.alerted_at_ms[threshold] ?? DAWN_OF_TIME) < window.alertPeriodStartMs,
  );
}
