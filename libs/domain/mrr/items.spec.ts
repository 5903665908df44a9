// Items, holds, refunds and failures, in the corners that the worked cases and the generator do not reach.
import { formatDay } from '#domain/calendar';
import {
  billed,
  cancellation,
  contract,
  fold,
  pause,
  period,
  prorated,
  refund,
  story,
  yearly,
} from '../../../test/support/lines';

const months = (numbers, amount, more = {}, day = '01') =>
  numbers.map((month) => billed(`2025-0${month}-${day}`, amount, more));
const failed = { status: 'failed' };

describe('items', () => {
  const base = yearly('2025-01-01', 120_000, { item_id: 'a' });

  test('one item id makes a cheaper plan a replacement, and two make a dearer one an add-on', () => {
    expect(story([base, billed('2025-06-01', 3_000, { item_id: 'a' })])).toEqual([
      '2025-01-01 new 10000',
      '2025-06-01 contraction -7000',
    ]);
    expect(story([base, yearly('2025-06-01', 240_000, { plan_id: 'twelve-months', item_id: 'b' })])).toEqual([
      '2025-01-01 new 10000',
      '2025-06-01 expansion 20000',
    ]);
  });

  test('a cancellation that names an item leaves the others', () => {
    const lines = [
      base,
      yearly('2025-01-01', 12_000, { item_id: 'b' }),
      cancellation('2025-03-01', { item_id: 'b' }),
    ];
    expect(story(lines)).toEqual(['2025-01-01 new 11000', '2025-03-01 contraction -1000']);
  });

  test('an add-on that is missing from the renewal ends at once', () => {
    const lines = [...months([5, 6], 5_000), ...months([5], 900, { plan_id: 'addon' })];
    expect(story(lines, { now: '2025-06-02' })).toEqual([
      '2025-05-01 new 5900',
      '2025-06-01 contraction -900',
    ]);
  });

  test('one plan that is billed on two days is two items', () => {
    const lines = [...months([3, 4, 5, 6], 10_000), ...months([4, 5, 6], 30_000, {}, '12')];
    expect(story(lines)).toEqual(['2025-03-01 new 10000', '2025-04-12 expansion 30000']);
  });

  test("billing's changes of plan, as release 0.1.0 wrote them: there and back within a period", () => {
    const rest = (date, amount, whole, plan_id) =>
      period(date, '2025-07-01', amount, { prorated: false, period_amount_cents: whole, plan_id });
    const credit = (date, amount, plan_id) => billed(date, amount, { prorated: true, plan_id });
    const lines = [
      period('2025-06-01', '2025-07-01', 9_000, { plan_id: 'pro', prorated: false }),
      ...[credit('2025-06-06', -7_500, 'pro'), rest('2025-06-06', 2_500, 3_000, 'basic')],
      ...[
        credit('2025-06-11', -2_000, 'basic'),
        { ...rest('2025-06-11', 6_000, 9_000, 'pro'), item_id: 's' },
      ],
    ];
    expect(story(lines)).toEqual([
      '2025-06-01 new 9000',
      '2025-06-06 contraction -6000',
      '2025-06-11 expansion 6000',
    ]);
  });

  test.each([
    ['was voided', [period('2025-06-01', '2025-07-01', 900, { plan_id: 'addon', status: 'void' })]],
    ['was never imported', []],
  ])('a credit is not taken off another plan if its own line %s', (_, own) => {
    const lines = [
      period('2025-06-01', '2025-07-01', 5_000),
      ...own,
      prorated('2025-06-11', '2025-07-01', -600, { plan_id: 'addon' }),
    ];
    expect(story(lines)).toEqual(['2025-06-01 new 5000']);
  });

  test('a credit for three days of outage moves nothing', () => {
    expect(
      story([period('2025-06-01', '2025-07-01', 3_000), prorated('2025-06-04', '2025-06-07', -300)]),
    ).toEqual(['2025-06-01 new 3000']);
  });
});

describe('contracts', () => {
  const own = { subscription_id: 's', plan_id: 'yearly' };

  test('their invoices are cash alone, and carry on when they end', () => {
    const quarters = ['2024-04-01', '2024-07-01', '2024-10-01', '2025-01-01'].map((date) =>
      billed(date, 30_000, own),
    );
    const lines = [
      contract('2024-04-01', '2025-04-01', 120_000, own),
      ...quarters,
      billed('2025-04-01', 132_000, own),
    ];
    expect(story(lines)).toEqual(['2024-04-01 new 10000', '2025-04-01 expansion 1000']);
  });

  test('contract_grace_days bridges a late renewal', () => {
    const lines = [contract('2024-01-01', '2025-01-01', 5_000), contract('2025-01-20', null, 6_000)];
    expect(story(lines)).toHaveLength(3);
    expect(story(lines, { contract_grace_days: 30 })).toEqual([
      '2024-01-01 new 5000',
      '2025-01-20 expansion 1000',
    ]);
  });
});

describe('holds', () => {
  test('a paused year comes back as the pause ends, and may renew that much later', () => {
    const lines = [
      yearly('2024-03-01', 120_000),
      pause('2024-06-01', '2024-08-01'),
      yearly('2025-05-01', 120_000),
    ];
    expect(story(lines)).toEqual([
      '2024-03-01 new 10000',
      '2024-06-01 contraction -10000',
      '2024-08-01 expansion 10000',
    ]);
  });

  test('a pause that nothing follows ends in a churn of zero, once the grace is over', () => {
    const lines = [billed('2025-02-01', 5_000), pause('2025-03-01', '2025-06-10')];
    expect(story(lines)).toEqual(['2025-02-01 new 5000', '2025-03-01 contraction -5000']);
    expect(story(lines, { now: '2025-06-24' }).at(-1)).toBe('2025-06-10 churn 0');
  });

  test('one with no end holds until a cancellation', () => {
    const lines = [billed('2024-02-01', 5_000), pause('2024-03-01', null), cancellation('2025-01-09')];
    expect(story(lines)).toEqual([
      '2024-02-01 new 5000',
      '2024-03-01 contraction -5000',
      '2025-01-09 churn 0',
    ]);
  });

  test('nobody is held who had already left, or never paid', () => {
    expect(
      story([
        billed('2025-01-01', 5_000),
        pause('2025-04-01', null),
        billed('2025-05-01', 0, { discount: 5_000 }),
      ]),
    ).toEqual(['2025-01-01 new 5000', '2025-02-01 churn -5000']);
    expect(story([...months([4, 5], 0, { discount: 5_000 }), pause('2025-06-01', null)])).toEqual([]);
  });

  test('a pause ahead is scheduled with its end', () => {
    const lines = [
      billed('2025-06-01', 5_000),
      pause('2025-06-10', '2025-11-01', { start_date: '2025-09-01' }),
    ];
    expect(
      fold(lines).scheduled.map(({ day, subtype, mrrChange }) => [formatDay(day), subtype, mrrChange]),
    ).toEqual([
      ['2025-09-01', 'paused', -5_000],
      ['2025-11-01', 'resumed', 5_000],
    ]);
  });
});

describe('whole refunds', () => {
  test('two halves end the item on the day of the second', () => {
    const lines = [yearly('2025-01-01', 12_000), refund('2025-02-01', 6_000), refund('2025-03-01', 6_000)];
    expect(story(lines)).toEqual(['2025-01-01 new 1000', '2025-03-01 churn -1000']);
  });

  test.each(['full', 'proportional'])(
    'under %s, one of a double charge is cash alone, whichever it names',
    (refunds) => {
      for (const refunded_invoice_id of ['1', '2', null]) {
        const lines = [
          yearly('2025-01-01', 120_000),
          yearly('2025-01-02', 120_000),
          refund('2025-01-09', 120_000, { refunded_invoice_id }),
        ];
        expect(story(lines, { refunds })).toEqual(['2025-01-01 new 10000']);
      }
    },
  );

  test('a subscription that was bought twice, and paid back once, never counted twice', () => {
    const lines = ['a', 'b'].map((subscription_id) => yearly('2025-01-01', 120_000, { subscription_id }));
    expect(story([...lines, refund('2025-02-09', 120_000, { refunded_invoice_id: '2' })])).toEqual([
      '2025-01-01 new 10000',
    ]);
  });
});

describe('failed payments', () => {
  const failing = [billed('2025-01-01', 5_000), ...months([2, 3, 4, 5, 6], 5_000, failed)];

  test.each([
    [10, ['2025-02-11 churn -5000']],
    [null, []],
  ])('past_due_days %s', (past_due_days, later) => {
    expect(story(failing, { past_due_days })).toEqual(['2025-01-01 new 5000', ...later]);
  });

  test('a failed seat or add-on does not take away the year that is paid', () => {
    const year = period('2025-01-01', '2026-01-01', 365_000, { plan_id: 'yearly' });
    const seat = prorated('2025-04-01', '2026-01-01', 275_000, { plan_id: 'yearly', ...failed });
    expect(story([year, seat]).slice(1)).toEqual([
      '2025-04-01 expansion 30416',
      '2025-05-01 contraction -30416',
    ]);
    expect(story([year, ...months([3, 4, 5, 6], 900, { plan_id: 'addon', ...failed })]).slice(1)).toEqual([
      '2025-03-01 expansion 900',
      '2025-03-31 contraction -900',
    ]);
  });

  test('a paid add-on does not keep a year that is not', () => {
    const lines = [
      yearly('2024-03-01', 120_000),
      yearly('2025-03-01', 120_000, failed),
      ...months([2, 3, 4, 5, 6], 900, { plan_id: 'addon' }, '10'),
    ];
    expect(story(lines).slice(2)).toEqual(['2025-03-31 contraction -10000']);
  });

  test('a return months later does not bring the unpaid time back', () => {
    const lines = [
      yearly('2023-06-01', 120_000),
      yearly('2024-06-01', 120_000, failed),
      yearly('2025-01-10', 120_000),
    ];
    expect(story(lines).slice(1)).toEqual(['2024-07-01 churn -10000', '2025-01-10 reactivation 10000']);
  });
});

test('temporary_discounts: ignore adds back only what says that it does not last', () => {
  const lines = [
    billed('2025-03-01', 0, { discount: 5_000, discount_duration: 'once' }),
    billed('2025-04-01', 4_000, { discount: 1_000, discount_duration: 'repeating' }),
    billed('2025-05-01', 4_500, { discount: 500, discount_duration: 'forever' }),
    billed('2025-06-01', 4_300, { discount: 700 }),
  ];
  expect(story(lines, { temporary_discounts: 'ignore' })).toEqual([
    '2025-03-01 new 5000',
    '2025-05-01 contraction -500',
    '2025-06-01 contraction -200',
  ]);
  expect(story(lines)[0]).toBe('2025-04-01 new 4000');
});

test.each([
  ['upgrade plan', [billed('2025-06-01', 9_000, { plan_id: 'pro' })]],
  ['upgrade price', [billed('2025-06-01', 5_500)]],
  ['downgrade interval', [yearly('2025-06-01', 48_000)]],
  ['downgrade interval', [period('2025-06-01', '2026-06-01', 48_000)]],
  ['seats seats', [billed('2025-06-01', 10_000, { quantity: 2, subscription_id: 'new' })]],
  ['add_on add_on', [billed('2025-06-01', 5_000), billed('2025-06-05', 900, { plan_id: 'addon' })]],
  ['discount discount', [billed('2025-06-01', 4_000, { discount: 1_000 })]],
  ['discount discount', [billed('2025-06-01', 0)]],
  ['paused pause, resumed pause', [pause('2025-06-01', '2025-06-10'), billed('2025-06-10', 5_000)]],
  ['refund refund', [refund('2025-05-10', 5_000), cancellation('2025-05-10')]],
  ['unpaid lapse', []],
  ['voluntary plan', [billed('2025-06-01', 0, { plan_id: 'pro' })]],
])('subtype and detail: %s', (expected, later) => {
  const { movements } = fold([billed('2025-05-01', 5_000), ...later]);
  expect(
    movements
      .slice(1)
      .map(({ subtype, subtypeDetail }) => `${subtype} ${subtypeDetail}`)
      .join(', '),
  ).toBe(expected);
});
