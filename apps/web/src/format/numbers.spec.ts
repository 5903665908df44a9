import fc from 'fast-check';
import { exportValue, formatMoney, formatUnitPrice, formatValue, majorUnits, parseMoney } from './numbers';

const digitsOf = (text) => text.replace(/\D/g, '');

test.each([
  ['usd', 123450, '123450'],
  ['jpy', 1234, '1234'],
  ['kwd', 5, '0005'],
  // Browsers give these two no decimals.
  ['iqd', 1500, '1500'],
  ['mga', 150, '150'],
  ['usd', Number.MAX_SAFE_INTEGER, '9007199254740991'],
])('%s shows every digit of %d minor units, and no more', (currency, amount, digits) => {
  expect(digitsOf(formatMoney(amount, currency))).toBe(digits);
});

test('a price for one unit keeps its fraction of a cent', () => {
  expect([0.05, 9900].map((price) => digitsOf(formatUnitPrice(price, 'usd')))).toEqual(['00005', '9900']);
});

test('a ratio over zero is not shown or exported as 0', () => {
  expect([formatValue(null, 'percent', 'usd'), exportValue(null, 'money', 'usd')]).toEqual(['–', '']);
});

test('an amount that is written out reads back the same', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: -1e12, max: 1e12 }),
      fc.constantFrom('usd', 'jpy', 'kwd'),
      (amount, currency) => {
        expect(parseMoney(majorUnits(amount, currency), currency)).toBe(amount);
      },
    ),
  );
});

test.each([
  ['19.999', 'usd'],
  ['1,000', 'usd'],
  ['10.5', 'jpy'],
  ['1e3', 'usd'],
  ['', 'usd'],
])('"%s" is refused as %s, since it would take a guess', (text, currency) => {
  expect(() => parseMoney(text, currency)).toThrow('Write an amount');
});
