import fc from 'fast-check';
import { Cycles } from './cycles';
import { INTERVALS } from './periods';

const boundaries = (anchor, interval, count, indexes) =>
  indexes.map((index) =>
    new Date(new Cycles(Date.parse(anchor), interval, count).boundary(index)).toISOString().slice(0, 16),
  );

test('an anchor at the end of a month comes back after a short one', () => {
  expect(boundaries('2024-01-31T09:30Z', 'month', 1, [-2, 1, 2, 3, 13])).toEqual([
    '2023-11-30T09:30',
    '2024-02-29T09:30',
    '2024-03-31T09:30',
    '2024-04-30T09:30',
    '2025-02-28T09:30',
  ]);
  expect(boundaries('2024-02-29T00:00Z', 'year', 1, [1, 4])).toEqual([
    '2025-02-28T00:00',
    '2028-02-29T00:00',
  ]);
  expect(boundaries('2024-02-20T00:00Z', 'week', 2, [1])).toEqual(['2024-03-05T00:00']);
});

test('every instant lies in one cycle, and cycles meet', () => {
  const instant = fc.integer({ min: Date.UTC(2020, 0), max: Date.UTC(2030, 0) });
  const property = fc.property(
    instant,
    instant,
    fc.constantFrom(...INTERVALS),
    fc.integer({ min: 1, max: 7 }),
    (anchor, now, interval, count) => {
      const cycles = new Cycles(anchor, interval, count);
      const span = cycles.around(now);
      expect(span.startMs <= now && now < span.endMs).toBe(true);
      expect([cycles.around(span.endMs - 1), cycles.around(span.endMs).startMs]).toEqual([span, span.endMs]);
    },
  );
  fc.assert(property, { seed: 31, numRuns: 1_000 });
});
