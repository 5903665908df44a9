import { DAY_MS, type Day, dayOf, daysInMonth } from './days';

/**
 * `2025-01-31`, or that with a time (`T09:30:00`, and milliseconds if it has any), which may end in `Z` or an
 * offset such as `+09:00`. With neither, it is a reading of the workspace's wall clock, so that a change of
 * time zone does not move it to another day. An offset is kept, since it tells whose months a period follows.
 */
export type Timestamp = string;

export const FIRST_YEAR = 1900;
export const FIRST_DAY: Day = dayOf(FIRST_YEAR, 1, 1);

const CANONICAL = /^\d{4}-\d\d-\d\d(?:T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\dZ?)?$/;
const ISO_8601 =
  /^(\d{4}-\d\d-\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)? ?(Z|UTC|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?)?)?$/i;

function digitsAt(text: string, start: number, count: number): number {
  let value = 0;
  for (let index = start; index < start + count; index++) value = value * 10 + text.charCodeAt(index) - 48;
  return value;
}

function startsWithRealDate(text: string): boolean {
  const year = digitsAt(text, 0, 4);
  const month = digitsAt(text, 5, 2);
  const dayOfMonth = digitsAt(text, 8, 2);
  return (
    year >= FIRST_YEAR &&
    month >= 1 &&
    month <= 12 &&
    dayOfMonth >= 1 &&
    dayOfMonth <= daysInMonth(year, month)
  );
}

/** `Z`, or `+09:00` for any of `+09`, `+0900` and `+09:00`. */
function canonicalZone(zone: string): string {
  if (!/^[+-].*[1-9]/.test(zone)) return 'Z';
  return `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`;
}

/** The Timestamp for ISO 8601 text, or null if it is not that or names no real time. */
export function parseTimestamp(text: string): Timestamp | null {
  if (CANONICAL.test(text)) return startsWithRealDate(text) ? text : null;
  const [, date, hour, minute, second = '00', fraction = '', zone] = ISO_8601.exec(text.trim()) ?? [];
  if (date === undefined || !startsWithRealDate(date)) return null;
  if (hour === undefined) return date;
  const millis = fraction.padEnd(3, '0').slice(0, 3);
  const reading = `${date}T${hour}:${minute}:${second}${millis === '000' ? '' : `.${millis}`}`;
  return zone === undefined ? reading : reading + canonicalZone(zone);
}

/** How far ahead of UTC the timestamp says that it is; null for a wall-clock reading. */
export function writtenOffsetMs(timestamp: Timestamp): number | null {
  const { length } = timestamp;
  if (length < 20) return null;
  if (timestamp.endsWith('Z')) return 0;
  if (length < 25) return null;
  const minutes = digitsAt(timestamp, length - 5, 2) * 60 + digitsAt(timestamp, length - 2, 2);
  return (timestamp[length - 6] === '-' ? -minutes : minutes) * 60_000;
}

/** The day that a timestamp spells, whatever its zone. */
export function spelledDay(timestamp: Timestamp): Day {
  return dayOf(digitsAt(timestamp, 0, 4), digitsAt(timestamp, 5, 2), digitsAt(timestamp, 8, 2));
}

/** The timestamp's digits as milliseconds since 1970, read as if they were UTC. */
export function readingMs(timestamp: Timestamp): number {
  const midnight = spelledDay(timestamp) * DAY_MS;
  if (timestamp.length === 10) return midnight;
  const seconds =
    digitsAt(timestamp, 11, 2) * 3600 + digitsAt(timestamp, 14, 2) * 60 + digitsAt(timestamp, 17, 2);
  return midnight + seconds * 1000 + (timestamp[19] === '.' ? digitsAt(timestamp, 20, 3) : 0);
}

export function formatInstant(instantMs: number): Timestamp {
  return new Date(instantMs).toISOString().replace('.000Z', 'Z');
}

/** The day for `YYYY-MM-DD` or `YYYYMMDD`, or null. */
export function parseDay(text: string): Day | null {
  const date = parseTimestamp(text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'));
  return date?.length === 10 ? spelledDay(date) : null;
}
