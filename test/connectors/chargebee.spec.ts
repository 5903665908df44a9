import { startServer } from '../support/server';
import { startChargebee } from '../support/vendors/chargebee';
import { seconds } from '../support/vendors/vendor-server';
import { imported, linesOf, newSource, settled, vendorsAt } from './connecting';

const KEY = 'test_chargebee';
let chargebee, server, source;

const item = (entity_id, amount, from, to, fields = {}) => ({
  ...{
    id: `li_${entity_id}_${from}`,
    entity_type: 'plan_item_price',
    entity_id,
    amount,
    quantity: 1,
    description: entity_id,
  },
  ...{ date_from: seconds(from), date_to: seconds(to) },
  ...fields,
});

function add(list, id, customer_id, date, line_items, fields = {}) {
  const common = {
    subscription_id: `sub_${customer_id}`,
    currency_code: 'USD',
    price_type: 'tax_exclusive',
    status: 'paid',
  };
  const document = { id, customer_id, date: seconds(date), line_items, ...common, ...fields };
  chargebee.site[list].push(document);
  return document;
}

beforeAll(async () => {
  chargebee = await startChargebee(KEY);
  server = await startServer({ env: vendorsAt(chargebee.url) });
  const { customers, subscriptions, item_prices, plans, addons } = chargebee.site;
  const monthly = { period: 1, period_unit: 'month', currency_code: 'USD' };
  for (const id of ['basic', 'pro', 'a', 'b', 'c'])
    item_prices.push({ id, name: id, item_id: 'app', ...monthly });
  plans.push({ id: 'legacy', name: 'Legacy', ...monthly, period_unit: 'year', currency_code: 'JPY' });
  addons.push({
    id: 'legacy',
    name: 'Legacy support',
    ...monthly,
    period_unit: 'year',
    currency_code: 'JPY',
  });
  for (const id of ['ada', 'seats', 'wide', 'yuki', 'bad', 'odd'])
    customers.push({
      id,
      first_name: id,
      last_name: 'Doe',
      created_at: seconds('2025-01-01'),
      cf_team: 'red',
      meta_data: { size: 3 },
    });

  add('invoices', '1', 'ada', '2025-06-01', [item('basic', 3_000, '2025-06-01', '2025-07-01')]);
  add('invoices', '2', 'ada', '2025-06-11', [item('pro', 6_000, '2025-06-11', '2025-07-01')]);
  const unused = [item('basic', 2_000, '2025-06-11', '2025-07-01')];
  add('credit_notes', '1', 'ada', '2025-06-11', unused, {
    type: 'refundable',
    status: 'refunded',
    reason_code: 'subscription_change',
  });
  subscriptions.push({
    id: 'sub_ada',
    customer_id: 'ada',
    status: 'non_renewing',
    cancelled_at: seconds('2025-07-01'),
  });

  add('invoices', '3', 'seats', '2025-06-01', [item('basic', 3_000, '2025-06-01', '2025-07-01')]);
  add('invoices', '4', 'seats', '2025-06-11', [
    item('basic', 4_000, '2025-06-11', '2025-07-01', { quantity: 2 }),
  ]);

  const inclusive = { discount_amount: 100, tax_amount: 100 };
  const five = ['basic', 'pro', 'a', 'b', 'c'].map((id) =>
    item(id, 1_200, '2025-06-01', '2025-07-01', inclusive),
  );
  add('invoices', '5', 'wide', '2025-06-01', five, { price_type: 'tax_inclusive' });
  const named = [{ reference_line_item_id: five[4].id, amount: 1_200 }];
  add('credit_notes', '2', 'wide', '2025-06-05', named, {
    type: 'refundable',
    status: 'refunded',
    reference_invoice_id: '5',
    total: 1_100,
  });

  const year = ['2025-02-01', '2026-02-01'] as const;
  const yearly = [
    item('legacy', 120_000, ...year, { entity_type: 'plan' }),
    item('legacy', 12_000, ...year, { id: 'li_2', entity_type: 'addon' }),
  ];
  add('invoices', '6', 'yuki', '2025-02-01', yearly, { currency_code: 'JPY' });

  add('invoices', '7', 'bad', '2025-04-01', [item('basic', 3_000, '2025-04-01', '2025-05-01')]);
  const failure = { txn_status: 'failure', txn_date: seconds('2025-05-02') };
  add('invoices', '8', 'bad', '2025-05-01', [item('basic', 3_000, '2025-05-01', '2025-06-01')], {
    write_off_amount: 3_000,
    amount_paid: 0,
    linked_payments: [failure],
  });
  add('credit_notes', '3', 'bad', '2025-05-20', [], {
    type: 'adjustment',
    reason_code: 'write_off',
    reference_invoice_id: '8',
    total: 3_000,
  });
  add('invoices', '9', 'odd', '2025-06-01', [], { status: 'quantum' });

  const limits = [[429, { api_error_code: 'api_request_limit_exceeded' }, { 'retry-after': '1' }]];
  chargebee.interfere = ({ query }) => (query.offset ? limits.shift() : undefined);
  source = await imported(server, 'chargebee', { site: 'https://Acme-test.chargebee.com/', api_key: KEY });
  expect(limits).toEqual([]);
});
afterAll(async () => {
  await server.stop();
  chargebee.stop();
});

test.each([
  [
    'a change of plan, with its credit note',
    'ada',
    [
      ['2025-06-01', 'new', 3_000],
      ['2025-06-11', 'expansion', 6_000],
    ],
  ],
  [
    'more seats, billed as the difference',
    'seats',
    [
      ['2025-06-01', 'new', 3_000],
      ['2025-06-11', 'expansion', 6_000],
    ],
  ],
  [
    'paged lines with inclusive tax, and a refund',
    'wide',
    [
      ['2025-06-01', 'new', 5_000],
      ['2025-06-05', 'contraction', -1_000],
    ],
  ],
  ['yen, in the first product catalogue', 'yuki', [['2025-02-01', 'new', 11_000]]],
  [
    'a write-off',
    'bad',
    [
      ['2025-04-01', 'new', 3_000],
      ['2025-05-01', 'churn', -3_000],
    ],
  ],
])('%s', async (_, customer, movements) => expect(await server.movements(customer)).toEqual(movements));

test('customers, cancellations and what was rejected', async () => {
  expect(source.connection).toMatchObject({ account_id: 'acme-test', livemode: false });
  expect(await server.get('/data/customers/ada')).toMatchObject({
    name: 'ada Doe',
    custom_variables: { cf_team: 'red', size: '3' },
  });
  expect(await linesOf(server, 'ada')).toContainEqual(
    expect.objectContaining({ type: 'cancellation', start_date: '2025-07-01T00:00:00Z' }),
  );
  expect(source.outcome.problems).toEqual([
    { level: 'rejected', customer_id: 'odd', object: 'invoice 9', reason: 'status "quantum" is unknown' },
  ]);
});

test('a site is only ever a name under chargebee.com, and a wrong key is named', async () => {
  const other = await newSource(server, 'chargebee');
  const before = chargebee.requests.length;
  for (const site of ['acme.example', 'acme/x', 'acme#', 'a@b', 'acme:80', '-acme', 'a\nb', ''])
    expect((await other.request('connect', { site, api_key: KEY })).body.message).toMatch(
      /^site must be a site's name/,
    );
  expect(chargebee.requests).toHaveLength(before);
  expect((await other.request('connect', { site: 'acme', api_key: 'wrong' })).body.message).toMatch(
    /^Chargebee refuses the key/,
  );
});

test('the catch-up refetches whoever has changed, and a problem that is mended goes', async () => {
  Object.assign(chargebee.site.invoices.at(-1), {
    ...{ status: 'payment_due', updated_at: seconds('2025-06-15T12:01:00Z') },
    line_items: [item('basic', 3_000, '2025-06-01', '2025-07-01')],
    linked_payments: [{ txn_status: 'failure', txn_date: seconds('2025-06-02') }],
  });
  Object.assign(chargebee.site.invoices[3], { deleted: true, updated_at: seconds('2025-06-15T12:02:00Z') });
  await server.post('/test-clock', { now: '2025-06-15T12:15:00Z' });
  await settled(server);
  expect(await linesOf(server, 'odd')).toMatchObject([{ status: 'failed', amount_cents: 3_000 }]);
  expect(await server.movements('seats')).toHaveLength(1);
  expect(await source.progress()).toMatchObject({ failedCount: 0, error: null });
});
