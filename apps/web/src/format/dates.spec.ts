import { dayIn, periodEnd, periodEndAfter, formatInstant, readInstant } from './dates';

test('periods end on the right day, leap years included', () => {
  expect([
    periodEnd('2024-02-01', 'month'),
    periodEnd('2024-11-15', 'quarter'),
    periodEnd('2024-12-30', 'week'),
  ]).toEqual(['2024-02-29', '2024-12-31', '2025-01-05']);
  expect([periodEndAfter('2024-01-31', 'month', 1), periodEndAfter('2024-09-30', 'quarter', 2)]).toEqual([
    '2024-02-29',
    '2025-03-31',
  ]);
});

test("an instant's day is the workspace's", () => {
  const instant = new Date('2025-01-01T03:00:00Z');
  expect([dayIn('UTC', instant), dayIn('America/New_York', instant)]).toEqual(['2025-01-01', '2024-12-31']);
});

test('an instant from the address is read as the API reads it', () => {
  expect(
    ['2025-06-01', '2025-06-01T12:00', '2025-06-01T12:00:00+02:00'].map((text) =>
      readInstant(text)?.toISOString(),
    ),
  ).toEqual(['2025-06-01T00:00:00.000Z', '2025-06-01T12:00:00.000Z', '2025-06-01T10:00:00.000Z']);
  expect([readInstant('noon'), formatInstant('noon')]).toEqual([null, 'noon']);
});
