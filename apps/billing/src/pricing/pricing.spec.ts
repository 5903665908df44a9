import fc from 'fast-check';
import {
  apportion,
  discountOn,
  exactly,
  faultOfTiers,
  plainDecimal,
  priceOfUsage,
  unusedPart,
} from './index';

const tiered = [
  { upTo: 100, unitAmount: 20 },
  { upTo: 1000, unitAmount: 15 },
  { upTo: null, unitAmount: 10, flatAmount: 7 },
];

test.each([
  [0, 0, 0],
  [100, 2000, 2000],
  [100.5, 2008, 1508],
  [1000, 15_500, 15_000],
  [1500, 20_507, 15_007],
])('%d units cost %d graduated and %d by volume', (quantity, graduated, volume) => {
  const price = (tierMode) => priceOfUsage({ unitAmount: null, tiered, tierMode }, exactly(quantity));
  expect([price('graduated'), price('volume')]).toEqual([graduated, volume]);
});

test('decimals are taken as written, where binary fractions would round the other way', () => {
  expect(priceOfUsage({ unitAmount: 100, tiered: null, tierMode: 'graduated' }, exactly(1.005))).toBe(101);
  expect([1e-7, '1.50', '007', 1.5e21, '0.0', -1, '1,5', NaN].map(plainDecimal)).toEqual([
    ...['0.0000001', '1.5', '7', '1500000000000000000000', '0'],
    ...[null, null, null],
  ]);
});

test('tiers must rise and end open', () => {
  expect(
    [tiered, tiered.slice(0, 2), [tiered[1], tiered[0], tiered[2]], [tiered[2], tiered[2]], []].map(
      (tiers) => faultOfTiers(tiers) === null,
    ),
  ).toEqual([true, false, false, false, false]);
});

test('an amount off is capped by the fee and spares usage; a percentage covers both', () => {
  const [amount, percent] = [
    { amountOff: 500, percentOff: null },
    { amountOff: null, percentOff: 12.5 },
  ];
  expect([
    discountOn('fee', 300, amount),
    discountOn('usage', 900, amount),
    discountOn('usage', 900, percent),
  ]).toEqual([300, 0, 113]);
});

test('proration goes by time', () => {
  expect([0, 10, 30, 99].map((atMs) => unusedPart(1000, { startMs: 0, endMs: 30 }, atMs))).toEqual([
    1000, 667, 0, 0,
  ]);
});

test('parts add up to the whole, and none exceeds its weight when the whole does not', () => {
  const property = fc.property(fc.array(fc.nat(1e12), { minLength: 1 }), fc.nat(100), (weights, percent) => {
    const amount = Math.floor((weights.reduce((a, b) => a + b) / 100) * percent);
    const parts = apportion(amount, weights);
    expect(parts.reduce((a, b) => a + b)).toBe(amount);
    expect(parts.every((part, index) => part >= 0 && part <= weights[index])).toBe(true);
  });
  fc.assert(property, { seed: 7 });
});
