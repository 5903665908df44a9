import { type Day, FIRST_DAY, type Interval, INTERVALS, parseDay, Periods } from '#domain/calendar';
import { type FieldType, quoted, Refusal } from '#domain/records';

/** Both days are included. With no first day, the range starts with the data. */
export interface DayRange {
  first: Day | null;
  last: Day;
}

/** Shortcuts mean nothing until the workspace's date is known. */
export type DateRange = (today: Day, firstDayOfWeek: number) => DayRange;

export const LAST_365_DAYS: DateRange = (today) => ({ first: today - 364, last: today });
export const ALL_HISTORY: DateRange = (today) => ({ first: null, last: today });

const INTERVAL = INTERVALS.join('|');
const EXPLICIT = /^(\d{8}|\d{4}-\d\d-\d\d)(?:-(\d{8}|\d{4}-\d\d-\d\d))?$/;
const RECENT = new RegExp(`^last-([1-9]\\d{0,3})-(${INTERVAL})s?$`);
const ONE_PERIOD = new RegExp(`^(this|last)-(${INTERVAL})$`);

export const DATE_FORMS =
  'YYYYMMDD-YYYYMMDD, one date (all up to it), all, last-12-months (any number of days, weeks, months, quarters ' +
  'or years, the current one included), this-month or last-month (or day, week, quarter, year), mtd, qtd, ytd';

function parseRange(text: string): DateRange | null {
  if (text === 'all') return ALL_HISTORY;
  const [, toDate] = /^([mqy])td$/.exec(text) ?? [];
  if (toDate) return periodsBack(toDate === 'm' ? 'month' : toDate === 'q' ? 'quarter' : 'year', 0, 0);
  const [, count, unit] = RECENT.exec(text) ?? [];
  if (unit) return periodsBack(unit as Interval, Number(count) - 1, 0);
  const [, which, period] = ONE_PERIOD.exec(text) ?? [];
  if (period)
    return which === 'this' ? periodsBack(period as Interval, 0, 0) : periodsBack(period as Interval, 1, 1);

  const [, from = '', to] = EXPLICIT.exec(text) ?? [];
  const first = parseDay(from);
  if (first === null) return null;
  if (to === undefined) return () => ({ first: null, last: first });
  const last = parseDay(to);
  return last === null || last < first ? null : () => ({ first, last });
}

function periodsBack(interval: Interval, earliest: number, latest: number): DateRange {
  return (today, firstDayOfWeek) => {
    const periods = new Periods(interval, firstDayOfWeek);
    const current = periods.indexOf(today);
    const first = periods.firstDay(Math.max(current - earliest, periods.indexOf(FIRST_DAY)));
    return { first, last: periods.lastDay(current - latest) };
  };
}

export const dateRange: FieldType<DateRange> = {
  schema: { type: 'string', example: '20250101-20251231' },
  read: (value) =>
    parseRange(String(value).trim().toLowerCase()) ??
    new Refusal(`must be real dates, the earlier first, not ${quoted(value)}. Valid forms: ${DATE_FORMS}`),
};

export const day: FieldType<Day> = {
  schema: { type: 'string', example: '2025-01-31' },
  read: (value) =>
    parseDay(String(value)) ?? new Refusal(`must be a real date as YYYY-MM-DD, not ${quoted(value)}`),
};
