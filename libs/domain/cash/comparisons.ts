import { addMonths, type Day, INTERVALS_PER_YEAR, Periods } from '#domain/calendar';
import { percentage } from '#domain/metrics';
import type { DaySpan } from './documents';

export const TO_DATE = { mtd: 'month', qtd: 'quarter', ytd: 'year' } as const;

/** The month, quarter or year so far, and the one before it up to the same point. */
export function toDateSpans(
  interval: (typeof TO_DATE)[keyof typeof TO_DATE],
  today: Day,
): { current: DaySpan; previous: DaySpan } {
  const periods = new Periods(interval);
  const upTo = (last: Day): DaySpan => ({ first: periods.firstDay(periods.indexOf(last)), last });
  return { current: upTo(today), previous: upTo(addMonths(today, -12 / INTERVALS_PER_YEAR[interval])) };
}

/** Against the size of the baseline, so that a rise from below zero is positive. */
export function percentChange(current: number | null, previous: number | null): number | null {
  return current === null || previous === null ? null : percentage(current - previous, Math.abs(previous));
}

/** The difference of two percentages as they are printed. */
export function pointChange(current: number | null, previous: number | null): number | null {
  return current === null || previous === null
    ? null
    : (Math.round(current * 100) - Math.round(previous * 100)) / 100;
}
