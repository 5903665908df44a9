import fc from 'fast-check';
import { formatMinorUnits } from '#domain/money';
import { type DecimalMark, splitAmount, toMinorUnits } from './amounts';

function read(text: string, mark: DecimalMark, exponent = 2) {
  const written = splitAmount(text);
  return written && toMinorUnits(written, mark, exponent);
}

describe('amounts', () => {
  it.each<[string, DecimalMark, number]>([
    ['19.99', '.', 1999],
    ['.5', '.', 50],
    ['1.25075E+03', '.', 125075],
    ['-5E-2', '.', -5],
    ['$1,234.50', '.', 123450],
    ['1,23,456.00', '.', 12345600],
    ["CHF 1'234.50", '.', 123450],
    ['1.234,50 €', ',', 123450],
    ['1\u202f234,5', ',', 123450],
    ['12,-', ',', 1200],
    ['($12.00)', '.', -1200],
    ['12.00-', '.', -1200],
    ['−12', '.', -1200],
    ['$ -', '.', 0],
    ['49.989999999999995', '.', 4999],
  ])('reads %s', (text, mark, value) => {
    expect(read(text, mark)).toEqual({ value, exact: true });
  });

  it.each(['5k', '10%', '1.23457E+11', '1,2,3', '12,50', '--5', '(5', '€5 USD', '5 10', 'free'])(
    'refuses %s',
    (text) => {
      expect(read(text, '.')).toBeNull();
    },
  );

  it('rounds a half away from zero, and says that it rounded', () => {
    expect(read('1.005', '.')).toEqual({ value: 101, exact: false });
    expect(read('-1.005', '.')).toEqual({ value: -101, exact: false });
    expect(read('1.0049', '.')).toEqual({ value: 100, exact: false });
  });

  it('reads back any amount, in currencies of 0, 2 and 3 decimals', () => {
    const currencies = fc.constantFrom<[string, number]>(['jpy', 0], ['usd', 2], ['kwd', 3]);
    fc.assert(
      fc.property(fc.integer({ min: -1e13, max: 1e13 }), currencies, (value, [currency, exponent]) => {
        const english = formatMinorUnits(value, currency);
        const german = english.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.'));
        expect(read(english, '.', exponent)).toEqual({ value, exact: true });
        expect(read(german, ',', exponent)).toEqual({ value, exact: true });
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
