/** A calendar day, counted from 1970-01-01. It has no time zone. */
export type Day = number;

export const DAY_MS = 86_400_000;

export interface CivilDate {
  year: number;
  /** 1 to 12. */
  month: number;
  dayOfMonth: number;
}

// These run several times for every invoice, so they read a table rather than make Date objects.
// The calendar repeats every 400 years.
const CYCLE_MONTHS = 4_800;
const CYCLE_DAYS = 146_097;
const TABLE_YEAR = 1800;
const FIRST_DAYS = Int32Array.from(
  { length: CYCLE_MONTHS },
  (_, month) => Date.UTC(TABLE_YEAR, month) / DAY_MS,
);

/** Months are numbered from January of the year 0. */
export function firstDayOfMonth(monthNumber: number): Day {
  const place = monthNumber - TABLE_YEAR * 12;
  const cycles = place >= 0 && place < CYCLE_MONTHS ? 0 : Math.floor(place / CYCLE_MONTHS);
  return (FIRST_DAYS[place - cycles * CYCLE_MONTHS] ?? NaN) + cycles * CYCLE_DAYS;
}

export function monthNumberOf(day: Day): number {
  // By the mean month, from half a month before: the right one, or the one before it.
  const guess = 1970 * 12 + Math.floor((day - 15) * (CYCLE_MONTHS / CYCLE_DAYS));
  return day < firstDayOfMonth(guess + 1) ? guess : guess + 1;
}

export function dayOf(year: number, month: number, dayOfMonth: number): Day {
  return firstDayOfMonth(year * 12 + month - 1) + dayOfMonth - 1;
}

export function daysInMonth(year: number, month: number): number {
  return dayOf(year, month + 1, 1) - dayOf(year, month, 1);
}

export function civilDate(day: Day): CivilDate {
  const monthNumber = monthNumberOf(day);
  const year = Math.floor(monthNumber / 12);
  return { year, month: monthNumber - year * 12 + 1, dayOfMonth: day - firstDayOfMonth(monthNumber) + 1 };
}

/** The same day of the month, `months` later; a shorter month gives its last day. */
export function addMonths(day: Day, months: number): Day {
  const from = monthNumberOf(day);
  return Math.min(
    firstDayOfMonth(from + months) + day - firstDayOfMonth(from),
    firstDayOfMonth(from + months + 1) - 1,
  );
}

/** YYYY-MM-DD. */
export function formatDay(day: Day): string {
  const { year, month, dayOfMonth } = civilDate(day);
  return `${year}-${month < 10 ? '0' : ''}${month}-${dayOfMonth < 10 ? '0' : ''}${dayOfMonth}`;
}
