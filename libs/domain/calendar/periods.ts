import { type Day, firstDayOfMonth, monthNumberOf } from './days';

export const INTERVALS = ['day', 'week', 'month', 'quarter', 'year'] as const;
export type Interval = (typeof INTERVALS)[number];

/** How many of each interval make a year, by convention. */
export const INTERVALS_PER_YEAR: Record<Interval, number> = {
  day: 365,
  week: 52,
  month: 12,
  quarter: 4,
  year: 1,
};

/** 1970-01-01 was a Thursday. */
const WEEKDAY_OF_DAY_ZERO = 4;

/** Cuts the calendar into periods of one interval, numbered consecutively. */
export class Periods {
  private readonly months: number;
  private readonly days: number;
  private readonly shiftDays: number;

  /** `firstDayOfWeek` is 0 for Sunday, 1 for Monday. */
  constructor(
    readonly interval: Interval,
    firstDayOfWeek = 1,
  ) {
    this.days = interval === 'day' ? 1 : interval === 'week' ? 7 : 0;
    this.months = this.days > 0 ? 0 : 12 / INTERVALS_PER_YEAR[interval];
    this.shiftDays = interval === 'week' ? WEEKDAY_OF_DAY_ZERO - firstDayOfWeek : 0;
  }

  indexOf(day: Day): number {
    if (this.days > 0) return Math.floor((day + this.shiftDays) / this.days);
    return Math.floor(monthNumberOf(day) / this.months);
  }

  firstDay(index: number): Day {
    if (this.days > 0) return index * this.days - this.shiftDays;
    return firstDayOfMonth(index * this.months);
  }

  lastDay(index: number): Day {
    return this.firstDay(index + 1) - 1;
  }
}
