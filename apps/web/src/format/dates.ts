// A day is YYYY-MM-DD in the workspace's time zone. It is handled as UTC, so that the browser's zone cannot shift it.
import { NO_VALUE } from './numbers';

export const INTERVALS = ['day', 'week', 'month', 'quarter', 'year'] as const;
export type Interval = (typeof INTERVALS)[number];

const inUtc = (options: Intl.DateTimeFormatOptions) =>
  new Intl.DateTimeFormat(undefined, { ...options, timeZone: 'UTC' });
const DAY = inUtc({ dateStyle: 'medium' });
const MONTH = inUtc({ month: 'short', year: 'numeric' });
const INSTANT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

const dayOf = (date: Date) => date.toISOString().slice(0, 10);

/** Of a timestamp, it shows the day as written. */
export function formatDay(day: string | null | undefined): string {
  if (!day) return NO_VALUE;
  const date = new Date(day.slice(0, 10));
  return Number.isNaN(date.getTime()) ? day : DAY.format(date);
}

/** As the API reads it: without an offset, it is UTC. Null if it is no instant, as one from the address may be. */
export function readInstant(text: string): Date | null {
  const date = new Date(/[T ][\d:.]+$/.test(text) ? `${text}Z` : text);
  return Number.isNaN(date.getTime()) ? null : date;
}

export function formatInstant(instant: string | null | undefined): string {
  if (!instant) return NO_VALUE;
  const date = readInstant(instant);
  return date ? INSTANT.format(date) : instant;
}

/** For a `datetime-local` field. */
export function localTime(instant: string): string | undefined {
  const date = readInstant(instant);
  return date
    ? new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16)
    : undefined;
}

/** For a week, `day` must be its first. */
export function formatPeriod(day: string, interval: Interval): string {
  const year = day.slice(0, 4);
  if (interval === 'year') return year;
  if (interval === 'quarter') return `Q${Math.ceil(Number(day.slice(5, 7)) / 3)} ${year}`;
  if (interval === 'month') return MONTH.format(new Date(day));
  return interval === 'week' ? `Week of ${formatDay(day)}` : formatDay(day);
}

export function addDays(day: string, days: number): string {
  const date = new Date(day);
  date.setUTCDate(date.getUTCDate() + days);
  return dayOf(date);
}

export function endOfMonth(day: string, monthsLater = 0): string {
  const date = new Date(day);
  return dayOf(new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + monthsLater + 1, 0)));
}

/** The last day of the period that lies `count` periods after the one which ends on `lastDay`. */
export function periodEndAfter(lastDay: string, interval: Interval, count: number): string {
  if (interval === 'day' || interval === 'week')
    return addDays(lastDay, count * (interval === 'day' ? 1 : 7));
  return endOfMonth(lastDay, count * { month: 1, quarter: 3, year: 12 }[interval]);
}

/** For a week, `day` must be its first. */
export function periodEnd(day: string, interval: Interval): string {
  if (interval === 'day' || interval === 'week') return addDays(day, interval === 'day' ? 0 : 6);
  const months = { month: 1, quarter: 3, year: 12 }[interval];
  return endOfMonth(day, months - 1 - ((Number(day.slice(5, 7)) - 1) % months));
}

/** The day of an instant, which is now by default. */
export function dayIn(timeZone: string | undefined, instant?: Date): string {
  const parts = new Intl.DateTimeFormat('en', {
    timeZone,
    year: 'numeric',
    month: '2-digit',
    day: '2-digit',
  }).formatToParts(instant);
  return ['year', 'month', 'day'].map((name) => parts.find(({ type }) => type === name)?.value).join('-');
}
