import {
  billed,
  cancellation,
  contract,
  fold,
  pause,
  period,
  prorated,
  refund,
  yearly,
} from '../../../test/support/lines';
import { inspect } from './index';

const found = (lines, options = {}) =>
  inspect(fold(lines, options).workings).map(({ kind, mrrAtStake }) => [kind, mrrAtStake]);
const own = { subscription_id: 's' };

test.each([
  ['reissue', 30_000, [billed('2025-06-01', 30_000, { quantity: 3 }), billed('2025-06-01', 10_000)]],
  ['assumed_add_on', 10_000, [yearly('2025-01-01', 120_000), billed('2025-06-01', 3_000)]],
  ['assumed_replacement', 5_000, [billed('2025-03-01', 5_000), yearly('2025-03-12', 48_000)]],
  [
    'assumed_replacement',
    5_000,
    [billed('2025-05-01', 5_000), billed('2025-06-09', 900, { plan_id: 'addon' })],
  ],
  ['assumed_succession', 10_000, [yearly('2024-06-05', 120_000), yearly('2025-06-05', 120_000, own)]],
  // 15 of May's 31 days, or of June's 30.
  ['part_period', 167, [period('2025-06-01', '2025-06-16', 2_501)]],
  [
    'unmatched_credit',
    900,
    [
      period('2025-06-01', '2025-07-01', 5_000),
      prorated('2025-06-11', '2025-07-01', -600, { plan_id: 'addon' }),
    ],
  ],
  ['refund', 10_000, [yearly('2025-01-01', 120_000), refund('2025-02-01', 120_000)]],
  ['refund', 2_500, [yearly('2025-01-01', 120_000), refund('2025-02-01', 30_000)]],
  [
    'cancellation',
    5_000,
    [billed('2025-05-01', 5_000), billed('2025-06-01', 5_000), cancellation('2025-06-01')],
  ],
  ['failed_payment', 5_000, [billed('2025-05-01', 5_000), billed('2025-06-01', 5_000, { status: 'failed' })]],
  ['held', 5_000, [billed('2025-01-01', 5_000), pause('2025-02-01', null)]],
  [
    'contract_invoice',
    900,
    [contract('2025-01-01', null, 5_000, own), billed('2025-06-01', 900, { ...own, plan_id: 'addon' })],
  ],
])('a guess is shown: %s, with %s at stake', (kind, stake, lines) => {
  expect(found(lines)).toContainEqual([kind, stake]);
});

test('a discount of unknown duration is a guess only where the setting asks for it', () => {
  const lines = [billed('2025-06-01', 4_000, { discount: 1_000 })];
  expect([found(lines), found(lines, { temporary_discounts: 'ignore' })]).toEqual([
    [],
    [['discount_duration', 1_000]],
  ]);
});

test.each([
  [
    'a change of plan at the renewal',
    [billed('2025-05-10', 5_000), billed('2025-06-10', 9_000, { plan_id: 'pro' })],
  ],
  [
    'an add-on with an item id',
    [yearly('2025-01-01', 120_000, { item_id: 'a' }), billed('2025-06-01', 3_000, { item_id: 'b' })],
  ],
  [
    'an add-on beside a plan that renews',
    [
      billed('2025-05-01', 5_000),
      billed('2025-05-20', 900, { plan_id: 'addon' }),
      billed('2025-06-01', 5_000),
    ],
  ],
  [
    'a stub that its renewal confirms',
    [period('2025-05-15', '2025-06-01', 5_429), billed('2025-06-01', 9_900)],
  ],
  [
    'a double charge that was paid back',
    [billed('2025-06-01', 5_000), billed('2025-06-01', 5_000), refund('2025-06-03', 5_000)],
  ],
  ['a renewal under a new id, long ago', [yearly('2024-01-01', 120_000), yearly('2025-01-01', 120_000, own)]],
  ['billing in arrears', [billed('2025-05-20', 5_000, { start_date: '2025-04-20', end_date: '2025-05-20' })]],
])('nothing is found in %s', (_, lines) => {
  expect(found(lines)).toEqual([]);
});
