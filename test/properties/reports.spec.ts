import fc from 'fast-check';
import { MOVEMENT_TYPES } from '#domain/mrr';
import { startServer } from '../support/server';
import { invoiceRows, PLANS, SEED } from '../support/stories';

const CUSTOMER_IDS = Array.from({ length: 60 }, (_, index) => `c${index}`);
const DIMENSIONS = [
  'plan',
  'currency',
  'country',
  'region',
  'billing_freq',
  'payment_method',
  'has_discount',
  'age',
  'status',
  'subtype',
  'subtype_detail',
  'custom_team',
];

let server;

// Rates with many digits, so that every conversion is rounded.
beforeAll(async () => {
  server = await startServer();
  const [rows] = fc.sample(invoiceRows(CUSTOMER_IDS), { seed: SEED, numRuns: 1, unbiased: true });
  const pick = (values, index) => values[index % values.length];
  await server.load('plans', PLANS);
  await server.load(
    'customers',
    CUSTOMER_IDS.map((id, index) => ({
      id,
      name: id,
      country: pick(['US', 'DE', 'JP', null], index),
      metadata: { team: pick(['a', 'b', null], index) },
    })),
  );
  await server.load(
    'invoices',
    rows.map((row, index) => ({
      ...row,
      currency:
        row.currency === 'eur'
          ? 'eur'
          : pick(['usd', 'usd', 'jpy', 'kwd', 'eur'], Number(row.customer_id.slice(1))),
      payment_method: pick(['visa', null, 'ach', null, null], index),
      discount: pick([null, null, 100], index),
    })),
  );
  const rates = fc
    .sample(fc.integer({ min: 80_000, max: 120_000 }), { seed: SEED, numRuns: 54, unbiased: true })
    .map((wobble, index) => {
      const [from, mean] = pick(
        [
          ['eur', 1.0837],
          ['jpy', 0.00671],
          ['kwd', 3.2519],
        ],
        index,
      );
      const date = new Date(Date.UTC(2024, Math.floor(index / 3), 11)).toISOString().slice(0, 10);
      return { date, from, to: 'usd', rate: Number(((mean * wobble) / 100_000).toPrecision(6)) };
    });
  await server.post('/settings/fx-rates', rates);
});
afterAll(() => server.stop());

const mrr = async (query) => (await server.get(`/reports/mrr?date=20231201-20250615&${query}`)).result;
const sum = (rows, field) => rows.reduce((total, row) => total + row[field], 0);
const check = (numRuns, ...args) =>
  fc.assert(fc.asyncProperty(...args), { seed: SEED, numRuns, endOnFailure: true });

const view = fc
  .record({
    interval: fc.constantFrom('week', 'month', 'quarter', 'year'),
    baseCurrency: fc.constantFrom('usd', 'eur', 'jpy', 'kwd'),
    fix_fx: fc.constantFrom('false', 'false', 'true'),
  })
  .map((parameters) => new URLSearchParams({ ...parameters }).toString());

function expectBalanced(rows) {
  rows.forEach((row, index) => {
    expect(row.mrr_diff).toBe(MOVEMENT_TYPES.reduce((total, type) => total + row[type], 0));
    expect(row.total_mrr).toBe((rows[index - 1]?.total_mrr ?? 0) + row.mrr_diff + row.fx_adjustment);
  });
}

test('the history is worth testing', async () => {
  const rows = await mrr('');
  for (const field of [...MOVEMENT_TYPES, 'fx_adjustment'])
    expect(rows.filter((row) => row[field] !== 0).length).toBeGreaterThan(5);
});

test.each(DIMENSIONS)(
  'by %s, the parts sum to the total and every bridge balances to the cent',
  async (dimension) => {
    await check(3, view, fc.boolean(), async (query, committed) => {
      const [whole, broken] = await Promise.all(
        ['', `&breakdown=${dimension}`].map((more) => mrr(`${query}&committed=${committed}${more}`)),
      );
      expect(broken).toMatchObject(whole);
      expectBalanced(whole);
      for (const key of Object.keys(broken[0].breakdown))
        expectBalanced(broken.map(({ breakdown }) => breakdown[key]));
      for (const { breakdown, ...row } of broken) {
        for (const field of [
          'total_mrr',
          'mrr_diff',
          'fx_adjustment',
          'new',
          'churn',
          'reactivation',
          'quantity',
        ]) {
          expect(sum(Object.values(breakdown), field)).toBe(row[field]);
        }
      }
    });
  },
);

test.each([
  'plan=basic',
  'region=emea',
  'payment_method=visa',
  'custom_team=a',
  'billing_freq=month',
  'age=0-12',
])(
  '%s and its opposite sum to the total: exactly in one currency, and to a cent for each converted one',
  async (filter) => {
    for (const [scope, tolerance] of [
      ['currency=usd', 0],
      ['', 3],
    ]) {
      const [whole, some, rest] = await Promise.all(
        [scope, `${scope}&${filter}`, `${scope}&${filter.replace('=', '=~')}`].map(mrr),
      );
      expect(sum(some, 'total_mrr') * sum(rest, 'total_mrr')).toBeGreaterThan(0);
      whole.forEach((row, index) =>
        expect(Math.abs(some[index].total_mrr + rest[index].total_mrr - row.total_mrr)).toBeLessThanOrEqual(
          tolerance,
        ),
      );
    }
  },
);

test('details sum to their timeline', async () => {
  await check(
    10,
    view,
    fc.constantFrom('', 'plan=pro+addon', 'country=DE', 'has_discount=true'),
    async (query, filter) => {
      const rows = await mrr(`${query}&${filter}`);
      const { list } = (await server.get(`/reports/movement-table?date=20231201-20250615&${query}&${filter}`))
        .result;
      for (const row of rows) {
        const own = list.filter(({ date }) => date >= row.date && date <= row.end_date);
        for (const type of MOVEMENT_TYPES)
          expect(
            sum(
              own.filter((movement) => movement.type === type),
              'mrr_change_base_currency',
            ),
          ).toBe(row[type]);
      }
    },
  );
});

test('subtypes sum to their type, and scheduled details to their timeline and summary', async () => {
  for (const row of (await server.get('/reports/mrr-table-subtypes?date=all')).result) {
    for (const type of ['expansion', 'contraction', 'churn']) {
      const parts = Object.keys(row).filter(
        (field) => field.startsWith(`${type}_`) && !field.endsWith('_customers'),
      );
      expect(parts.reduce((total, field) => total + row[field], 0)).toBe(row[type]);
    }
  }
  const total = sum(
    (await server.get('/reports/churn-scheduled-movements')).result.list,
    'mrr_change_base_currency',
  );
  expect(total).toBeLessThan(0);
  expect(sum((await server.get('/reports/churn-scheduled')).result, 'mrr_diff')).toBe(total);
  expect((await server.get('/reports/churn-scheduled-summary')).summary.churn_current).toBe(total);
});
