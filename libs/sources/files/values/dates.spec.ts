import { parseDate } from './dates';

describe('dates', () => {
  it.each([
    ...['2025-01-31', '2025/1/31', '20250131', '2025-01-31 00:00:00', '31/01/2025', '31.1.25', '45688'],
    ...['31-Jan-25', 'January 31st, 2025', 'Fri, 31 Jan 2025', '31. Januar 2025', '31/01/2025 12:00 AM'],
  ])('reads %s as the last day of January', (text) => {
    expect(parseDate(text, 'dmy')).toBe('2025-01-31');
  });

  it.each([
    ['1/31/2025 9:30 PM', '2025-01-31T21:30:00'],
    ['45688.75', '2025-01-31T18:00:00'],
    ['31 Jan 2025 01:00:00 +0200', '2025-01-31T01:00:00+02:00'],
    ['1735689600', '2025-01-01T00:00:00Z'],
    ['1735689600000', '2025-01-01T00:00:00Z'],
  ])('keeps the time of %s', (text, timestamp) => {
    expect(parseDate(text, 'mdy')).toBe(timestamp);
  });

  it.each(['2025-02-30', '13/13/2025', '2025', '12', 'Jan-25', '1/31/2025 13:00 PM', '1/31/2025 9:00 CST'])(
    'refuses %s',
    (text) => expect(parseDate(text, 'mdy')).toBeNull(),
  );
});
