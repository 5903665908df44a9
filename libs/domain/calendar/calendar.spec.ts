import fc from 'fast-check';
import { DateTime } from 'luxon';
import {
  addMonths,
  civilDate,
  DAY_MS,
  dayOf,
  formatDay,
  INTERVALS,
  parseDay,
  parseTimestamp,
  Periods,
  Zone,
} from './index';

const SEEDED = { seed: 7, numRuns: 1_000 };
const anyDay = fc.integer({ min: dayOf(1900, 1, 1), max: dayOf(9998, 12, 31) });

test('day arithmetic agrees with Date on every day of four centuries', () => {
  const wrong: number[] = [];
  for (let day = dayOf(1900, 1, 1); day < dayOf(2301, 1, 1); day++) {
    const { year, month, dayOfMonth } = civilDate(day);
    const agrees = formatDay(day) === new Date(day * DAY_MS).toISOString().slice(0, 10);
    if (!agrees || dayOf(year, month, dayOfMonth) !== day) wrong.push(day);
  }
  expect(wrong).toEqual([]);
});

test('adding months agrees with Luxon', () => {
  fc.assert(
    fc.property(anyDay, fc.integer({ min: -12, max: 12 }), (day, months) => {
      expect(addMonths(day, months) * DAY_MS).toBe(
        DateTime.fromMillis(day * DAY_MS, { zone: 'utc' })
          .plus({ months })
          .toMillis(),
      );
    }),
    SEEDED,
  );
});

test.each([
  ['2024-02-29', '2024-02-29'],
  ['2025-01-31 09:30', '2025-01-31T09:30:00'],
  ['2025-01-31T09:30:00.000Z', '2025-01-31T09:30:00Z'],
  ['2025-01-31T09:30:00.123456+00:00', '2025-01-31T09:30:00.123Z'],
  ['2025-01-01T01:00:00+0530', '2025-01-01T01:00:00+05:30'],
  ['2025-01-31 22:00:00-05', '2025-01-31T22:00:00-05:00'],
  ['2025-02-29', null],
  ['2025-04-31T00:00:00Z', null],
  ['2025-13-01', null],
  ['2025-01-01T24:00:00Z', null],
  ['0001-01-01', null],
  ['01/02/2025', null],
  ['1735689600', null],
])('%s reads as %s', (text, timestamp) => {
  expect(parseTimestamp(text)).toBe(timestamp);
});

test.each(['2025-01-01T01:00:00+05:30', '2025-01-31T22:00:00.250-05:00', '2025-01-31T22:00:00.250Z'])(
  '%s is one instant everywhere',
  (text) => {
    expect(Zone.named('Asia/Tokyo').instantOf(text)).toBe(Date.parse(text));
  },
);

test('readings and instants agree with Luxon, also where the clocks change', () => {
  const zones = fc.constantFrom(
    'America/New_York',
    'Europe/Berlin',
    'America/Santiago',
    'Australia/Lord_Howe',
  );
  const aroundChanges = fc.constantFrom(
    '2025-03-08',
    '2025-03-29',
    '2025-04-05',
    '2025-09-06',
    '2025-10-04',
    '2025-11-01',
  );
  fc.assert(
    fc.property(zones, aroundChanges, fc.integer({ min: 0, max: 200 }), (name, date, quarters) => {
      const instant = Date.parse(date) + quarters * 900_000;
      const zone = Zone.named(name);
      const reading = zone.toReading(instant);
      expect(reading).toBe(instant + DateTime.fromMillis(instant, { zone: name }).offset * 60_000);
      expect(zone.toReading(zone.toInstant(reading))).toBe(reading);
    }),
    SEEDED,
  );
});

test('a day whose midnight the clocks skip still starts on that day', () => {
  const santiago = Zone.named('America/Santiago');
  expect(santiago.instantOf('2025-09-07')).toBe(Date.parse('2025-09-07T04:00:00Z'));
  expect(formatDay(santiago.dayAt(santiago.instantOf('2025-09-07')))).toBe('2025-09-07');
});

test('every day lies in its period', () => {
  fc.assert(
    fc.property(
      anyDay,
      fc.constantFrom(...INTERVALS),
      fc.integer({ min: 0, max: 6 }),
      (day, interval, weekday) => {
        const periods = new Periods(interval, weekday);
        const index = periods.indexOf(day);
        expect(periods.firstDay(index)).toBeLessThanOrEqual(day);
        expect(periods.lastDay(index)).toBeGreaterThanOrEqual(day);
      },
    ),
    SEEDED,
  );
});

test.each([
  ['week', 1, '2025-05-12', '2025-05-18'],
  ['week', 0, '2025-05-11', '2025-05-17'],
  ['quarter', 1, '2025-04-01', '2025-06-30'],
  ['year', 1, '2025-01-01', '2025-12-31'],
])('Wednesday 14 May 2025 by %s, weeks from day %i', (interval, weekday, first, last) => {
  const periods = new Periods(interval, weekday);
  const index = periods.indexOf(parseDay('20250514'));
  expect([periods.firstDay(index), periods.lastDay(index)].map(formatDay)).toEqual([first, last]);
});
