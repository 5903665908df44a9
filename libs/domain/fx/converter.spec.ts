import { dayOf, monthNumberOf } from '#domain/calendar';
import fc from 'fast-check';
import { Fraction } from '#domain/money';
import { Converter } from './converter';
import { mergedSeries, type RateSeries } from './rate-series';
import { findRoute } from './routes';
import { SNAPSHOT_CURRENCIES, snapshotSeries } from './snapshot';

/** `rates` are by day number. */
const series = (origin, from, to, rates): RateSeries => ({
  origin,
  from,
  to,
  rates: Object.entries(rates).map(([day, rate]) => [Number(day), String(rate)]),
});
const toUsd = (...all: RateSeries[]) => new Converter('usd', all);
const ROUGH = expect.stringContaining('packaged snapshot');

test("a day's rate is the latest on or before it, else the earliest after", () => {
  const money = toUsd(series('manual', 'eur', 'usd', { 10: 1.1, 20: 1.2 }));
  expect([1, 10, 19, 20, 999].map((day) => money.convert(1000, 'eur', day))).toEqual([
    1100, 1100, 1100, 1200, 1200,
  ]);
  expect(money.fixedAt(15).convert(1000, 'eur', 999)).toBe(1100);
  expect(money.warnings()).toEqual([]);
});

test('the opposite pair is inverted, and loses on a day that has both', () => {
  const money = toUsd(
    series('manual', 'eur', 'usd', { 10: 1.1 }),
    series('manual', 'usd', 'eur', { 10: 0.5, 20: 0.8 }),
  );
  expect([1, 10, 20].map((day) => money.convert(1000, 'eur', day))).toEqual([1100, 1100, 1250]);
});

test('a half rounds away from zero, even where floating point would miss it', () => {
  const money = toUsd(series('manual', 'eur', 'usd', { 0: '1.005' }));
  expect([money.convert(100, 'eur', 0), money.convert(-100, 'eur', 0)]).toEqual([101, -101]);
});

test('cross rates are rounded once, in currencies with 0 and 3 decimals too', () => {
  const rates = [
    series('ecb', 'eur', 'usd', { 0: 1.2 }),
    series('ecb', 'eur', 'jpy', { 0: 180 }),
    series('manual', 'kwd', 'usd', { 0: 3.25 }),
  ];
  // 1,000 yen at 150 to the dollar are 6.666; 1.234 dinars are 4.0105 dollars, or 601.575 yen.
  expect(new Converter('usd', rates).convert(1000, 'jpy', 0)).toBe(667);
  expect(new Converter('usd', rates).convert(1234, 'kwd', 0)).toBe(401);
  expect(new Converter('jpy', rates).convert(1234, 'kwd', 0)).toBe(602);
  // 975 yen are 6.50 dollars, which are 2 dinars.
  expect(new Converter('kwd', rates).convert(975, 'jpy', 0)).toBe(2000);
});

test('routes are taken in order of precedence', () => {
  const routes = [
    [series('manual', 'eur', 'usd', { 0: 2 })],
    [series('manual', 'eur', 'gbp', { 0: 1.5 }), series('manual', 'usd', 'gbp', { 0: 0.5 })],
    [series('ecb', 'eur', 'usd', { 0: 4 })],
    [series('snapshot', 'eur', 'usd', { 0: 5 })],
    [series('manual', 'chf', 'usd', { 0: 3 }), series('ecb', 'eur', 'chf', { 0: 2 })],
  ];
  const rateWithout = (count) =>
    findRoute(routes.slice(count).flat().reverse(), 'eur', 'usd')?.(0).rate.round();
  expect([0, 1, 2, 3, 4, 5].map(rateWithout)).toEqual([2, 3, 4, 5, 6, undefined]);
});

test('the snapshot serves the days before the first loaded ECB rate, and says so', () => {
  const money = toUsd(
    series('ecb', 'eur', 'usd', { 100: 2 }),
    series('snapshot', 'eur', 'usd', { 30: 3, 110: 4 }),
  );
  expect([money.convert(1, 'eur', 100), money.convert(1, 'eur', 120), money.warnings()]).toEqual([2, 2, []]);
  expect([money.convert(1, 'eur', 99), money.warnings()]).toEqual([3, [ROUGH]]);
});

test('ECB rates that ended over a month before get a warning', () => {
  const money = toUsd(series('ecb', 'eur', 'usd', { 100: 2 }));
  expect([money.convert(1, 'eur', 131), money.warnings()]).toEqual([2, []]);
  expect([money.convert(1, 'eur', 132), money.warnings()]).toEqual([
    2,
    [expect.stringContaining('over a month old')],
  ]);
});

test('a currency with no rate is left out and named, as is a cross rate with one rough leg', () => {
  const money = toUsd(series('ecb', 'eur', 'usd', { 0: 1.2 }), series('snapshot', 'eur', 'gbp', { 0: 0.8 }));
  expect(money.fixedAt(0).convertAll(Object.entries({ usd: 1, gbp: 100, ngn: 5000 }), 0)).toBe(151);
  expect(money.knows('ngn')).toBe(false);
  expect(money.warnings()).toEqual([
    'Amounts in ngn are left out: there is no exchange rate from ngn to usd',
    expect.stringMatching(/^Amounts in gbp .* packaged snapshot/),
  ]);
});

test('series of one pair merge by day, and the later wins', () => {
  const parts = [series('ecb', 'eur', 'usd', { 2: 1, 3: 1 }), series('ecb', 'eur', 'usd', { 1: 2, 2: 2 })];
  expect(mergedSeries(parts)).toEqual([series('ecb', 'eur', 'usd', { 1: 2, 2: 2, 3: 1 })]);
});

test('the snapshot has a rate for every month since 1999, and none for what the ECB does not quote', () => {
  const [usd, ...others] = snapshotSeries(['usd', 'eur', 'ngn', 'constructor']);
  expect(others).toEqual([]);
  expect(usd.rates.map(([day]) => monthNumberOf(day))).toEqual(
    usd.rates.map((_, month) => 1999 * 12 + month),
  );
  // The ECB's rate for the last day of 2024.
  expect(toUsd(usd).convert(10_000, 'eur', dayOf(2024, 12, 31))).toBe(10_389);
  for (const { rates } of snapshotSeries(SNAPSHOT_CURRENCIES))
    expect(rates.filter(([, rate]) => !/^\d+(\.\d+)?$/.test(rate) || Number(rate) === 0)).toEqual([]);
});

test('the quick product rounds as the exact one does, also at a half and for huge amounts', () => {
  const amount = fc.oneof(fc.integer({ min: -2000, max: 2000 }), fc.integer({ min: -1e13, max: 1e13 }));
  const rate = fc.oneof(
    fc.constantFrom('0.5', '1.005', '1.15', '0.285'),
    fc.integer({ min: 1, max: 99_999_999 }).map((digits) => (digits / 1e6).toFixed(6)),
  );
  fc.assert(
    fc.property(amount, rate, (amount, rate) => {
      expect(toUsd(series('manual', 'eur', 'usd', { 1: rate })).convert(amount, 'eur', 1)).toBe(
        Fraction.parse(rate).times(Fraction.of(amount)).round(),
      );
    }),
    {
      seed: 7,
      numRuns: 3000,
      examples: [
        [100, '1.005'],
        [-1, '0.5'],
        [100, '0.285'],
        [10, '1.15'],
      ],
    },
  );
});
