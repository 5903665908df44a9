// Four customers through 2024. Every figure here was worked out on paper from the rules.
import { Webhook } from 'standardwebhooks';
import { runCli } from '../support/cli';
import { holdToDocument } from '../support/documented';
import { pdfText } from '../support/pdf-text';
import { startReceiver } from '../support/receiver';
import { startServer } from '../support/server';
import { startSmtp } from '../support/smtp';
import { openShop } from './shop';

const EVENTS = [
  ...['invoice.created', 'invoice.paid', 'invoice.payment_failed', 'payment.succeeded', 'payment.failed'],
  ...[
    'subscription.created',
    'subscription.updated',
    'subscription.canceled',
    'customer.subscription.trial_will_end',
  ],
];
const MRR = [12_800, 15_700, 27_300, 34_300, 34_300, 25_600, 22_700, 22_700, 18_150, 18_150, 18_150, 18_150];

let server, smtp, receiver, shop, secret;
/** What was seen on the way: [day, customer, status, seats]. */
const seen = [];

const on = (day) => server.post('/test-clock', { now: `2024-${day}` });
const mailOf = (id) => ({ email: `${id}@example.com` });
const monthly = (day, firstMonth, lastMonth, total) =>
  Array.from({ length: lastMonth - firstMonth + 1 }, (_, index) => [
    `${String(firstMonth + index).padStart(2, '0')}-${day}`,
    total,
    'paid',
  ]);

async function look(day, id) {
  await on(day);
  seen.push([day, id, (await shop.get(`/subscriptions/${id}`)).status, await shop.seatsOf(id)]);
}

beforeAll(async () => {
  [smtp, receiver] = [await startSmtp(), await startReceiver()];
  server = await startServer({
    clock: '2024-01-01',
    env: { SMTP_URL: smtp.url, RUNRATE_WEBHOOK_ALLOW: receiver.host },
  });
  await holdToDocument(server);
  shop = await openShop(server);
  ({ secret } = await shop.client.post('/integrations/webhooks', {
    url: `${receiver.url}/billing`,
    events: EVENTS,
  }));
  await shop.client.post('/integrations/webhooks', {
    url: `${receiver.url}/churn`,
    events: ['movement.churn'],
  });
  await shop.post('/coupons', { id: 'spring', percentOff: 20, duration: 'repeating', durationInMonths: 3 });

  await shop.subscribe('ann', 'starter', { trialDays: 14 });
  await look('01-14', 'ann');
  await on('01-31');
  await shop.subscribe('bob', 'pro', {
    customer: { name: 'Bjørn Παπάς Жуков', country: 'DE', ...mailOf('bob') },
  });
  await on('02-01');
  await shop.subscribe('dee', 'starter');
  await on('03-01');
  await shop.subscribe('cy', 'starter', { quantity: 5, couponId: 'spring' });
  await on('04-01');
  await shop.addMethod('bob', 'decline');
  await on('04-30');
  await shop.patch('/subscriptions/ann', { planId: 'pro' });
  await look('04-30', 'ann');
  for (const day of ['05-03', '05-04', '05-10', '05-11']) await look(day, 'bob');
  await on('05-20');
  await shop.addMethod('bob', 'ok');
  await shop.post(`/invoices/${(await shop.invoicesOf('bob')).at(-1).id}/pay`);
  await look('05-20', 'bob');
  await shop.post(
    '/usage',
    [1000, 500, 500].map((quantity) => ({
      id: `${quantity}`,
      subscriptionId: 'ann',
      metricId: 'api',
      quantity,
    })),
  );
  await on('06-16');
  await shop.patch('/subscriptions/cy', { quantity: 1 });
  await shop.addMethod('dee', 'decline');
  await on('07-01');
  await shop.post('/usage', {
    id: 'late',
    subscriptionId: 'ann',
    metricId: 'api',
    quantity: 100,
    timestamp: '2024-05-21',
  });
  await on('09-10');
  await shop.cancel('bob', '?at_period_end=true&reason=Price');
  await on('09-16');
  await shop.patch('/subscriptions/cy', { planId: 'annual' });
  for (const day of ['09-29', '09-30']) await look(day, 'bob');
  for (const id of ['cy', 'dee']) await look('12-31', id);
}, 300_000);
afterAll(async () => {
  await server.stop();
  await smtp.stop();
  receiver.stop();
});

test.each([
  [
    'ann',
    [
      ...monthly(15, 1, 4, 2900),
      ['04-30', 3500, 'paid'],
      ...monthly(15, 5, 5, 9900),
      ['06-15', 30_400, 'paid'],
      ['07-15', 10_900, 'paid'],
      ...monthly(15, 8, 12, 9900),
    ],
  ],
  [
    'bob',
    ['01-31', '02-29', '03-31', '04-30', '05-31', '06-30', '07-31', '08-31'].map((day) => [
      day,
      11_781,
      'paid',
    ]),
  ],
  [
    'cy',
    [
      ...monthly('01', 3, 5, 11_600),
      ['06-01', 14_500, 'paid'],
      ['06-16', -5800, 'paid'],
      ...monthly('01', 7, 9, 2900),
      ['09-16', 97_550, 'paid'],
    ],
  ],
  ['dee', [...monthly('01', 2, 6, 2900), ['07-01', 2900, 'uncollectible']]],
])("%s's invoices", async (id, expected) => {
  const invoices = await shop.invoicesOf(id);
  expect(invoices.map(({ issuedAt, total, status }) => [issuedAt.slice(5, 10), total, status])).toEqual(
    expected,
  );
  for (const { items, subtotal, tax, total } of invoices)
    expect([items.reduce((sum, { amount }) => sum + amount, 0), subtotal + tax]).toEqual([subtotal, total]);
});

test('numbers have no gap, and follow the order of time although the clock jumped', async () => {
  const invoices = await shop.oldestFirst('/invoices');
  expect(invoices.map(({ number }) => number)).toEqual(
    Array.from({ length: 36 }, (_, index) => `INV-${String(index + 1).padStart(6, '0')}`),
  );
  const times = invoices.map(({ issuedAt }) => issuedAt);
  expect(times).toEqual(times.toSorted());
});

test('a net credit pays the next invoices, and the card is charged only what remains', async () => {
  expect((await shop.oldestFirst('/payments?customerId=cy')).map(({ amount }) => amount)).toEqual([
    11_600, 11_600, 11_600, 14_500, 2900, 97_550,
  ]);
  expect((await shop.get('/customers/cy')).balance).toBe(0);
});

test('dunning retries after 1, 3 and 7 days, and status and entitlements follow each step', async () => {
  const failed = await shop.oldestFirst('/payments?status=failed');
  expect(failed.map(({ customerId, createdAt }) => `${customerId} ${createdAt.slice(5, 10)}`)).toEqual([
    ...['bob 04-30', 'bob 05-01', 'bob 05-04', 'bob 05-11'],
    ...['dee 07-01', 'dee 07-02', 'dee 07-05', 'dee 07-12'],
  ]);
  expect(seen).toEqual([
    ['01-14', 'ann', 'trialing', 3],
    ['04-30', 'ann', 'active', 10],
    ['05-03', 'bob', 'active', 10],
    ['05-04', 'bob', 'past_due', 10],
    ['05-10', 'bob', 'past_due', 10],
    ['05-11', 'bob', 'past_due', 'suspended'],
    ['05-20', 'bob', 'active', 10],
    ['09-29', 'bob', 'active', 10],
    ['09-30', 'bob', 'canceled', 'not_entitled'],
    ['12-31', 'cy', 'active', 10],
    ['12-31', 'dee', 'past_due', 'suspended'],
  ]);
});

test('MRR and its movements, also after a rebuild', async () => {
  const figures = async () =>
    (await shop.client.get('/reports/mrr?date=20240101-20241231')).result.map(({ total_mrr }) => total_mrr);
  expect(await figures()).toEqual(MRR);
  expect(await Promise.all(['ann', 'bob', 'cy', 'dee'].map(shop.client.movements))).toEqual([
    [
      ['2024-01-15', 'new', 2900],
      ['2024-04-30', 'expansion', 7000],
    ],
    [
      ['2024-01-31', 'new', 9900],
      ['2024-09-30', 'churn', -9900],
    ],
    [
      ['2024-03-01', 'new', 11_600],
      ['2024-06-01', 'expansion', 2900],
      ['2024-06-16', 'contraction', -11_600],
      ['2024-09-16', 'expansion', 5350],
    ],
    [
      ['2024-02-01', 'new', 2900],
      ['2024-07-01', 'churn', -2900],
    ],
  ]);
  await runCli(['rebuild'], { env: { DATABASE_URL: server.databaseUrl() } });
  expect(await figures()).toEqual(MRR);
});

test('the cash report and the revenue metrics agree with the payments', async () => {
  // ann 115,800; bob 94,248; cy 149,750; dee 14,500.
  const received = 374_298;
  const { result } = await shop.client.get('/reports/transactions?date=20240101-20241231&interval=year');
  expect(result).toMatchObject([{ net_amount: received, metered: 21_500, tax: 15_048, discount: -8700 }]);
  expect(await shop.get('/revenue-metrics?startDate=2024-01-01')).toMatchObject({
    totalRevenue: received,
    activeSubscriptions: 2,
    mrr: 18_150,
    arr: 217_800,
  });
  expect(await shop.get('/revenue-metrics?startDate=2024-07-01&endDate=2024-09-30')).toMatchObject({
    churnRate: 50,
    mrr: 18_150,
  });
});

test('all nine webhooks arrive signed, at their own time, with the fields of their samples', async () => {
  const events = receiver
    .at('/billing')
    .map(
      ({ body, headers }) => new Webhook(secret).verify(body, headers) as never as { type; data; timestamp },
    );
  const counts = Object.fromEntries(
    EVENTS.map((type) => [type, events.filter((event) => event.type === type).length]),
  );
  expect(Object.values(counts)).toEqual([36, 35, 8, 32, 8, 4, expect.any(Number), 1, 1]);
  expect(events.find(({ type }) => type.endsWith('trial_will_end')).timestamp).toBe('2024-01-12T00:00:00Z');
  for (const type of EVENTS) {
    const { data } = await shop.client.get(`/integrations/sample/${type}`);
    expect(Object.keys(events.find((event) => event.type === type).data).sort()).toEqual(
      Object.keys(data).sort(),
    );
  }
  // Bob's is true when it is sent: he pays only after the grace. No jump of the clock passes for a lapse.
  expect(receiver.events('/churn').map(({ data }) => `${data.customer_id} ${data.date}`)).toEqual([
    'bob 2024-04-30',
    'dee 2024-07-01',
    'bob 2024-09-30',
  ]);
});

test('the customer gets invoices and receipts with their PDF, and a notice of each failure', async () => {
  const mails = smtp.to('bob@example.com');
  const count = (start) => mails.filter(({ subject }) => subject.startsWith(start)).length;
  expect(
    ['Welcome', 'Invoice', 'Receipt', 'Payment failed', 'Final notice', 'Your subscription'].map(count),
  ).toEqual([1, 8, 8, 3, 1, 1]);
  expect(mails.find(({ subject }) => subject.startsWith('Payment failed')).text).toMatch(
    /USD 117.81.*1 May 2024.*\/billing\?session=/s,
  );
  const text = await pdfText(
    mails.find(({ subject }) => subject.startsWith('Invoice')).attachments[0].content,
  );
  for (const part of [
    'Bjørn Παπάς Жуков',
    'INV-000002',
    'VAT 19%',
    '117.81',
    '31 January 2024 to 29 February 2024',
  ])
    expect(text).toContain(part);
});
