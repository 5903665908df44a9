// One account with a customer for each thing that Stripe bills in its own way. Today is 15 June 2025.
import { holdToDocument } from '../support/documented';
import { startServer } from '../support/server';
import { startStripe } from '../support/vendors/stripe-billing';
import { seconds } from '../support/vendors/vendor-server';
import { imported, linesOf, vendorsAt } from './connecting';

const MAY = { from: '2025-05-01', to: '2025-06-01' };
const JUNE = { from: '2025-06-01', to: '2025-07-01' };
const REST_OF_JUNE = { from: '2025-06-11', to: '2025-07-01' };

let stripe, server, account, source;
const cases = [];

/** `given` gets a way to bill the customer, whose subscription is `sub_<id>`. */
function customer(title, id, given, check) {
  cases.push(() => {
    const own = account.customer(id);
    const subscription = account.subscription(`sub_${id}`, id);
    const bill = (date, lines, fields = {}) =>
      account.invoice(
        id,
        subscription.id,
        date,
        lines.map((line) => ({ price: 'basic', ...JUNE, ...line })),
        fields,
      );
    given({ bill, own, subscription });
  });
  test(title, async () =>
    check({
      movements: await server.movements(id),
      lines: await linesOf(server, id),
      record: await server.get(`/data/customers/${id}`),
      problems: (await server.get(`${source.path}/problems`)).result.list.filter(
        (one) => one.customer_id === id,
      ),
    }),
  );
}

beforeAll(async () => {
  stripe = await startStripe();
  server = await startServer({ env: vendorsAt(stripe.url) });
  await holdToDocument(server);
  // So that a refund's share shows in MRR.
  await server.post('/settings', { refunds: 'proportional' });
  account = stripe.newAccount();
  for (const id of ['basic', 'pro']) account.price(id);
  account.price('yearly', { interval: 'year' });
  account.price('archived', { active: false, interval: 'year', nickname: 'Old deal' });
  account.price('calls', { usage_type: 'metered' });
  account.charge({ customer: null, currency: 'usd', created: seconds('2025-06-01') }, 700, {
    id: 'ch_guest',
  });
  for (const give of cases) give();
  source = await imported(server, 'stripe', { api_key: account.key });
});
afterAll(async () => {
  await server.stop();
  stripe.stop();
});

customer(
  'discounts come off, tax stays out, and the fee is shared among the lines',
  'taxed',
  ({ bill }) => {
    const lines = [
      {
        amount: 10_000,
        discount_amounts: [{ amount: 1_000 }],
        taxes: [{ amount: 1_800, tax_behavior: 'exclusive' }],
      },
      { price: 'pro', amount: 3_600, taxes: [{ amount: 600, tax_behavior: 'inclusive' }] },
    ];
    account.charge(bill('2025-06-01', lines, { total_excluding_tax: 12_000 }), 14_400, {
      settled: { fee: 448 },
    });
  },
  ({ movements, lines, problems }) => {
    expect(movements).toEqual([['2025-06-01', 'new', 12_000]]);
    expect(lines).toMatchObject([
      { amount_cents: 9_000, discount: 1_000, tax: 1_800, fee: 336, payment_method: 'visa' },
      { amount_cents: 3_000, discount: null, tax: 600, fee: 112 },
    ]);
    expect(problems).toEqual([]);
  },
);

customer(
  'a discount that only the invoice states is shared among its lines',
  'old',
  ({ bill }) =>
    bill('2025-06-01', [{ amount: 3_000 }, { price: 'pro', amount: 1_000 }], {
      total_discount_amounts: [{ amount: 400 }],
    }),
  ({ lines }) => expect(lines.map((line) => line.amount_cents)).toEqual([2_700, 900]),
);

customer(
  'lines that do not add up to the total are reported',
  'odd',
  ({ bill }) => bill('2025-06-01', [{ amount: 3_000 }], { total_excluding_tax: 2_500 }),
  ({ problems }) =>
    expect(problems).toMatchObject([
      { level: 'warning', reason: expect.stringMatching(/USD 30.00.*USD 25.00/) },
    ]),
);

customer(
  'a fee that was taken in dollars is the same share of the yen',
  'yen',
  ({ bill }) =>
    account.charge(bill('2025-06-01', [{ amount: 10_000 }], { currency: 'jpy' }), 10_000, {
      settled: { currency: 'usd', amount: 6_400, fee: 256 },
    }),
  ({ lines }) => expect(lines).toMatchObject([{ currency: 'jpy', amount_cents: 10_000, fee: 400 }]),
);

customer(
  'krónur and shillings lose the two decimals that Stripe gives them, and ariary gain two',
  'krona',
  ({ bill }) =>
    ['isk', 'ugx', 'mga', 'kwd'].forEach((currency) =>
      bill('2025-06-01', [{ price: null, amount: 500_000 }], { currency }),
    ),
  ({ lines }) =>
    expect(Object.fromEntries(lines.map((line) => [line.currency, line.amount_cents]))).toEqual({
      isk: 5_000,
      ugx: 5_000,
      mga: 50_000_000,
      kwd: 500_000,
    }),
);

customer(
  'the tiers of one price add up',
  'tiers',
  ({ bill }) =>
    bill('2025-06-01', [
      { amount: 5_000, quantity: 5 },
      { amount: 2_400, quantity: 3 },
      { amount: 1_000, quantity: 0 },
    ]),
  ({ movements, lines }) => {
    expect(movements).toEqual([['2025-06-01', 'new', 8_400]]);
    expect(lines).toMatchObject([{ quantity: 8 }]);
  },
);

customer(
  'a monthly renewal does not end the yearly item beside it, and a cancellation ends both',
  'mixed',
  ({ bill, subscription }) => {
    bill('2025-05-01', [
      { amount: 1_000, ...MAY },
      { price: 'yearly', amount: 24_000, from: '2025-05-01', to: '2026-05-01' },
    ]);
    bill('2025-06-01', [{ amount: 1_000 }]);
    Object.assign(subscription, { status: 'canceled', ended_at: seconds('2025-06-10') });
  },
  ({ movements }) =>
    expect(movements).toEqual([
      ['2025-05-01', 'new', 3_000],
      ['2025-06-10', 'churn', -3_000],
    ]),
);

const pendingItem = (id, price, amount, invoice = null) => ({
  customer: id,
  currency: 'usd',
  ...{ amount, invoice },
  proration: true,
  date: seconds(REST_OF_JUNE.from),
  period: { start: seconds(REST_OF_JUNE.from), end: seconds(REST_OF_JUNE.to) },
  pricing: { price_details: { price } },
  parent: { subscription_details: { subscription: `sub_${id}` } },
});
const UPGRADED = [
  ['2025-06-01', 'new', 3_000],
  ['2025-06-11', 'expansion', 6_000],
];

customer(
  'an upgrade counts before Stripe has invoiced it',
  'pending',
  ({ bill }) => {
    bill('2025-06-01', [{ amount: 3_000 }]);
    account.add('invoiceitems', pendingItem('pending', 'basic', -2_000));
    account.add('invoiceitems', pendingItem('pending', 'pro', 6_000));
  },
  ({ movements }) => expect(movements).toEqual(UPGRADED),
);

customer(
  'an upgrade that is not invoiced yet leaves out the tax that its price includes',
  'gross',
  ({ bill }) => {
    bill('2025-06-01', [{ amount: 3_600, taxes: [{ amount: 600, tax_behavior: 'inclusive' }] }]);
    account.add('invoiceitems', pendingItem('gross', 'basic', -2_400));
    account.add('invoiceitems', pendingItem('gross', 'pro', 7_200));
  },
  ({ movements }) => expect(movements).toEqual(UPGRADED),
);

customer(
  'an upgrade that moves to a draft between two lists counts once',
  'raced',
  ({ bill }) => {
    bill('2025-06-01', [{ amount: 3_000 }]);
    const lines = Object.entries({ basic: -2_000, pro: 6_000 }).map(([price, amount]) => {
      const item = account.add('invoiceitems', pendingItem('raced', price, amount)).id;
      return { price, amount, item, proration: true, ...REST_OF_JUNE };
    });
    bill('2025-06-11', lines, { status: 'draft' });
  },
  ({ movements }) => expect(movements).toEqual(UPGRADED),
);

customer(
  'usage, set-up fees, one-off credits and payments with no invoice are cash alone',
  'extras',
  ({ bill }) => {
    const lines = [
      { amount: 1_000 },
      { price: 'calls', amount: 777, ...MAY },
      { price: null, amount: 5_000 },
      { price: null, amount: -200 },
    ];
    account.charge(bill('2025-06-01', lines), 6_577);
    account.charge({ customer: 'extras', currency: 'usd', created: seconds('2025-06-05') }, 900);
  },
  async ({ movements }) => {
    expect(movements).toEqual([['2025-06-01', 'new', 1_000]]);
    expect((await server.get('/customers/extras')).total_paid).toEqual({ usd: 7_477 });
  },
);

customer(
  'an invoice that was charged apart and marked as paid is cash once',
  'apart',
  ({ bill }) => account.charge({ ...bill('2025-06-01', [{ amount: 1_000 }]), id: null }, 1_000),
  ({ lines }) => expect(lines).toMatchObject([{ type: 'subscription', payment_method: 'visa' }]),
);

customer(
  'a refund is split into price and tax, and one that failed is none',
  'refunded',
  ({ bill }) => {
    const charge = account.charge(
      bill('2025-06-01', [{ amount: 10_000, taxes: [{ amount: 2_000, tax_behavior: 'exclusive' }] }]),
      12_000,
    );
    account.refund(charge, '2025-06-03', 3_000);
    account.refund(charge, '2025-06-04', 9_000, 'failed');
    account.refund(charge, '2025-06-05', 9_000);
  },
  ({ movements, lines }) => {
    expect(movements).toEqual([
      ['2025-06-01', 'new', 10_000],
      ['2025-06-03', 'contraction', -2_500],
      ['2025-06-05', 'churn', -7_500],
    ]);
    expect(
      lines
        .filter(({ type }) => type === 'refund')
        .map((line) => line.tax)
        .sort((a, b) => a - b),
    ).toEqual([500, 1_500]);
  },
);

const creditNote = (invoice, date, total, fields) =>
  account.add('credit_notes', {
    ...{ customer: invoice.customer, invoice: invoice.id, currency: 'usd', created: seconds(date), total },
    ...{ status: 'issued', pre_payment_amount: 0, refunds: [], lines: [] },
    ...fields,
  });

customer(
  "a credit note's refund counts once, on the line that it names",
  'credited',
  ({ bill }) => {
    const invoice = bill('2025-06-01', [{ amount: 4_000 }, { price: null, amount: 6_000 }]);
    const refund = account.refund(account.charge(invoice, 10_000), '2025-06-03', 6_000);
    const lines = [{ id: 'cnli_1', invoice_line_item: invoice.lines[1].id, amount: 6_000 }];
    creditNote(invoice, '2025-06-03', 6_000, { refunds: [{ refund: refund.id }], lines });
    creditNote(invoice, '2025-06-04', 1_000, { status: 'void' });
  },
  ({ movements, lines }) => {
    expect(movements).toEqual([['2025-06-01', 'new', 4_000]]);
    expect(lines.filter(({ type }) => type === 'refund')).toMatchObject([{ amount_cents: 6_000 }]);
  },
);

customer(
  'a credit note on an unpaid invoice lowers it',
  'lowered',
  ({ bill }) =>
    creditNote(bill('2025-06-01', [{ amount: 4_000 }], { status: 'open' }), '2025-06-03', 1_000, {
      pre_payment_amount: 1_000,
    }),
  ({ lines }) => expect(lines).toMatchObject([{ amount_cents: 3_000, discount: 1_000, status: 'open' }]),
);

customer(
  'a failed renewal makes the customer past due from the first failure',
  'failing',
  ({ bill }) => {
    bill('2025-05-01', [{ amount: 1_000, ...MAY }]);
    const invoice = bill('2025-06-01', [{ amount: 1_000 }], { status: 'open', attempt_count: 2 });
    for (const day of ['2025-06-02', '2025-06-05'])
      account.charge(invoice, 1_000, { status: 'failed', created: seconds(day) });
  },
  ({ record, lines }) => {
    expect(record).toMatchObject({
      status: 'past_due',
      overdue_date: '2025-06-02',
      current_mrr: { usd: 1_000 },
    });
    expect(lines.find(({ status }) => status === 'failed').attempt_count).toBe(2);
  },
);

customer(
  'a bank debit that is under way has not failed',
  'debit',
  ({ bill }) =>
    account.charge(bill('2025-06-01', [{ amount: 1_000 }], { status: 'open', attempt_count: 1 }), 1_000, {
      status: 'pending',
    }),
  ({ record }) => expect(record.status).toBe('active'),
);

customer(
  'a checkout that was never paid is no revenue',
  'incomplete',
  ({ bill, subscription }) => {
    subscription.status = 'incomplete';
    bill('2025-06-01', [{ amount: 1_000 }], { status: 'open', attempt_count: 1 });
  },
  ({ movements, record }) => expect([movements, record.status]).toEqual([[], 'lead']),
);

customer(
  'a trial, and who the customer is',
  'trial',
  ({ bill, own, subscription }) => {
    Object.assign(own, {
      email: 'a@b.example',
      address: { country: 'DE', state: '' },
      metadata: { industry: 'retail' },
    });
    Object.assign(subscription, {
      status: 'trialing',
      trial_start: seconds('2025-06-10'),
      trial_end: seconds('2025-06-24'),
    });
    bill('2025-06-10', [{ amount: 0, from: '2025-06-10', to: '2025-06-24' }]);
  },
  ({ record }) =>
    expect(record).toMatchObject({
      status: 'trialing',
      trial_end_date: '2025-06-24T00:00:00Z',
      country: 'DE',
      custom_variables: { industry: 'retail' },
    }),
);

customer(
  "a cancellation at the period's end is scheduled churn",
  'leaving',
  ({ bill, subscription }) => {
    bill('2025-06-01', [{ amount: 1_234 }]);
    const cancellation_details = { reason: 'cancellation_requested', feedback: 'too_expensive' };
    Object.assign(subscription, {
      cancel_at_period_end: true,
      canceled_at: seconds('2025-06-08'),
      cancellation_details,
    });
  },
  async ({ movements, lines }) => {
    expect(movements).toEqual([['2025-06-01', 'new', 1_234]]);
    expect(lines.find(({ type }) => type === 'cancellation')).toMatchObject({
      date: '2025-06-08T00:00:00Z',
      start_date: '2025-07-01T00:00:00Z',
      cancel_reason: 'too_expensive',
    });
    expect((await server.get('/customers/leaving')).renewal_date).toBeNull();
  },
);

customer(
  'a deleted customer keeps their history, under the name on their invoices',
  'deleted',
  ({ bill, own, subscription }) => {
    own.deleted = true;
    bill('2025-05-01', [{ amount: 1_000, ...MAY }]);
    Object.assign(subscription, {
      status: 'canceled',
      ended_at: seconds('2025-05-20'),
      cancellation_details: { reason: 'payment_failed' },
    });
  },
  ({ movements, record }) => {
    expect(movements.at(-1)).toEqual(['2025-05-20', 'churn', -1_000]);
    expect(record).toMatchObject({ name: 'Billed deleted', cancel_reason: 'payment_failed' });
  },
);

customer(
  'an archived price is fetched',
  'loyal',
  ({ bill }) => bill('2025-06-01', [{ price: 'archived', amount: 12_000, to: '2026-06-01' }]),
  async ({ movements }) => {
    expect(movements).toEqual([['2025-06-01', 'new', 1_000]]);
    expect(await server.get('/data/plans/archived')).toMatchObject({
      name: 'Old deal',
      product_name: 'Product archived',
      billing_freq: 'year',
    });
  },
);

customer(
  'a price that is gone is valued by its period, with a warning',
  'orphan',
  ({ bill }) => bill('2025-06-01', [{ price: 'gone', amount: 12_000, to: '2026-06-01' }]),
  ({ movements, problems }) => {
    expect(movements).toEqual([['2025-06-01', 'new', 1_000]]);
    expect(problems).toMatchObject([{ level: 'warning', object: 'price gone of orphan' }]);
  },
);

customer(
  'what cannot be read is named, and costs nothing else',
  'broken',
  ({ bill, own }) => {
    own.address = { country: 'Atlantis' };
    bill('2025-06-01', [{ amount: 1_000, description: 'nul \0' }]);
    bill('2025-06-02', [{ amount: 10.5 }], { id: 'in_fraction' });
    bill('2025-06-03', [{ amount: 1_000 }], { id: 'in_coins', currency: 'doubloon' });
    bill('2025-06-04', [{ id: 'il_huge', price: null, amount: 10 ** 15 }], { id: 'in_huge' });
  },
  ({ movements, problems }) => {
    expect(movements).toEqual([['2025-06-01', 'new', 1_000]]);
    expect(problems.map(({ level, object, reason }) => `${level} ${object}: ${reason}`)).toEqual([
      'rejected invoice in_coins: currency must be an ISO 4217 code, not "doubloon"',
      "rejected invoice in_fraction: a line's amount must be a whole number, not 10.5",
      expect.stringMatching(/^rejected line in_huge:il_huge: amount_cents must be between/),
      expect.stringMatching(/^warning customer broken: Left blank: country .*"Atlantis"/),
    ]);
  },
);

test('the progress counts every problem, and a second import changes nothing', async () => {
  const { outcome } = source;
  expect(outcome).toMatchObject({ failedCount: 3, warningCount: 4, processedCount: outcome.enqueuedCount });
  expect(outcome.problems).toContainEqual(expect.objectContaining({ object: 'charge ch_guest' }));
  await source.post('full-import');
  expect(await source.ended()).toEqual({
    ...outcome,
    lines: { inserted: 0, updated: 0, deleted: 0, unchanged: outcome.lines.inserted },
  });
});
