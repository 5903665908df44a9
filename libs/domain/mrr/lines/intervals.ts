// Rule 2: the lengths of billing intervals, and what they come to in months.
import { addMonths, civilDate, DAY_MS, INTERVALS_PER_YEAR } from '#domain/calendar';
import { Fraction } from '#domain/money';
import type { Plan } from '#domain/records';

export type BillingInterval = Pick<Plan, 'billing_freq' | 'billing_freq_count'>;

export const MONTH: BillingInterval = { billing_freq: 'month', billing_freq_count: 1 };
export const YEAR: BillingInterval = { billing_freq: 'year', billing_freq_count: 1 };

const MEAN_DAYS = { day: 1, week: 7, month: 365.25 / 12, quarter: 365.25 / 4, year: 365.25 };

export function addIntervals(clock: number, interval: BillingInterval, times: number): number {
  const count = interval.billing_freq_count * times;
  if (!isInMonths(interval)) return clock + count * MEAN_DAYS[interval.billing_freq] * DAY_MS;
  const day = Math.floor(clock / DAY_MS);
  const months = (count * 12) / INTERVALS_PER_YEAR[interval.billing_freq];
  return clock + (addMonths(day, months) - day) * DAY_MS;
}

export function dayOfMonth(clock: number): number {
  return civilDate(Math.floor(clock / DAY_MS)).dayOfMonth;
}

export function isInMonths({ billing_freq }: BillingInterval): boolean {
  return billing_freq !== 'day' && billing_freq !== 'week';
}

/** The same for a year and for twelve months. */
export function meanLengthMs({ billing_freq, billing_freq_count }: BillingInterval): number {
  return MEAN_DAYS[billing_freq] * billing_freq_count * DAY_MS;
}

export function times(interval: BillingInterval, count: number): BillingInterval {
  return { billing_freq: interval.billing_freq, billing_freq_count: interval.billing_freq_count * count };
}

/** How far a date may be off and still mean the same. */
export function slackOf(interval: BillingInterval): number {
  const days = meanLengthMs(interval) / DAY_MS;
  return (days < 7 ? 0 : days < 28 || interval.billing_freq === 'week' ? 1 : 3) * DAY_MS;
}

/** The monthly value of one minor unit for each interval. */
export function perMonth({ billing_freq, billing_freq_count }: BillingInterval): Fraction {
  return billing_freq === 'month'
    ? Fraction.of(1, billing_freq_count)
    : Fraction.of(INTERVALS_PER_YEAR[billing_freq], 12 * billing_freq_count);
}

/** The nearest whole number of intervals, at least one, and by how much the span is longer. */
export function fit(
  from: number,
  until: number,
  interval: BillingInterval,
): { count: number; offMs: number } {
  const count = Math.max(1, Math.round((until - from) / meanLengthMs(interval)));
  const offMs = until - addIntervals(from, interval, count);
  // 28 February to 31 March is a month when counted from its end.
  return { count, offMs: offMs > 0 && addIntervals(until, interval, -count) === from ? 0 : offMs };
}
