import { currencyCode, exactAmount, formatMinorUnits, Fraction } from './index';

test.each([
  [5, 2, 3],
  [-5, 2, -3],
  [7, 3, 2],
  [-1, 3, 0],
  [Number.MAX_SAFE_INTEGER, 2, 2 ** 52],
])('%i/%i rounds to %i', (numerator, denominator, rounded) => {
  expect(Fraction.of(numerator, denominator).round()).toBe(rounded);
});

test('a sum is exact until it is rounded', () => {
  const tenths = Array.from({ length: 15 }, () => Fraction.of(1, 10));
  expect(tenths.reduce((sum, tenth) => sum.plus(tenth)).round()).toBe(2);
  expect(Fraction.of(2, 3).minus(Fraction.of(1, 6)).round()).toBe(1);
  expect(Fraction.of(-1, 4).reciprocal().round()).toBe(-4);
  expect(Fraction.ZERO.reciprocal()).toBeNull();
});

test.each([
  [123_456_789, 'usd', '1,234,567.89'],
  [-5, 'usd', '-0.05'],
  [1_000, 'jpy', '1,000'],
  [1_500, 'kwd', '1.500'],
])('%i %s is %s', (minorUnits, currency, text) => {
  expect(formatMinorUnits(minorUnits, currency)).toBe(text);
});

test('knows current and withdrawn currencies, and nothing else', () => {
  expect([' EUR ', 'hrk', 'xxx', 'zzz', 'dollar'].map(currencyCode)).toEqual([
    'eur',
    'hrk',
    null,
    null,
    null,
  ]);
});

test('refuses a figure that a number cannot hold', () => {
  expect(() => exactAmount(2 ** 53, 'The sum')).toThrow('The sum is beyond');
});
