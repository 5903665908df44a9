import { prevailingDuration } from './discount-duration';

test.each([
  ['no discount', 0, { once: 0 }, null],
  [
    'two brief ones that together outweigh a lasting one',
    900,
    { once: 200, repeating: 300, forever: 400 },
    'repeating',
  ],
  ['a tie', 800, { once: 400, forever: 400 }, 'forever'],
  ['mostly of unknown cause', 900, { once: 100 }, null],
  ['on a credit', -500, { once: -500 }, 'once'],
])('the duration of a discount: %s', (_, total, amounts, expected) => {
  const parts = (['once', 'repeating', 'forever'] as const).map((duration) => ({
    duration,
    amount: amounts[duration] ?? 0,
  }));
  expect(prevailingDuration(total, parts)).toBe(expected);
});
