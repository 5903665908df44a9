// One story through Stripe, a CSV file and the API, on services that run apart behind a forwarding gateway.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { runCli } from '../support/cli';
import { Fleet, startPostgres } from '../support/fleet';
import { sendEvent, startStripe } from '../support/vendors/stripe-billing';
import { seconds } from '../support/vendors/vendor-server';
import { newWorkspace } from '../support/workspaces';
import { imported, settled, vendorsAt } from './connecting';

const SECRET = 'whsec_story';
const MODULES = Array.from({ length: 11 }, (_, index) => `module${index + 1}`);
const PLANS = [
  ...['basic', 'pro', ...MODULES].map((id) => ({ id, interval: 'month', currency: 'usd' })),
  { id: 'tokyo', interval: 'year', currency: 'jpy' },
];

const line = (plan, amount, from, to, prorated = false) => ({ plan, amount, from, to, prorated });
const modules = (from, to, count) =>
  MODULES.slice(0, count).map((plan, index) => line(plan, 101 * (index + 1), from, to));

/** Each is an invoice, a refund of the customer's last invoice, or a cancellation. */
const STORY = [
  { customer: 'ada', date: '2025-03-01', lines: [line('basic', 5_000, '2025-03-01', '2025-04-01')] },
  {
    customer: 'yuki',
    date: '2025-03-10',
    currency: 'jpy',
    lines: [line('tokyo', 120_000, '2025-03-10', '2026-03-10')],
  },
  { customer: 'ada', date: '2025-04-01', lines: [line('basic', 5_000, '2025-04-01', '2025-05-01')] },
  { customer: 'carl', date: '2025-04-05', lines: [line('basic', 5_000, '2025-04-05', '2025-05-05')] },
  { customer: 'carl', date: '2025-04-20', endsOn: '2025-05-05' },
  {
    customer: 'ada',
    date: '2025-05-01',
    lines: [
      line('basic', -2_500, '2025-04-16', '2025-05-01', true),
      line('pro', 4_950, '2025-04-16', '2025-05-01', true),
      line('pro', 9_900, '2025-05-01', '2025-06-01'),
    ],
  },
  { customer: 'mega', date: '2025-05-02', lines: modules('2025-05-02', '2025-06-02', 11) },
  { customer: 'yuki', date: '2025-05-20', currency: 'jpy', refund: 30_000 },
  { customer: 'ada', date: '2025-06-01', lines: [line('pro', 9_900, '2025-06-01', '2025-07-01')] },
  { customer: 'mega', date: '2025-06-02', lines: modules('2025-06-02', '2025-07-02', 10) },
];
const CUSTOMERS = [...new Set(STORY.map(({ customer }) => customer))];

const MOVEMENTS = [
  ['2025-03-01', 'ada', 'new', null, 'usd', 5_000],
  ['2025-03-10', 'yuki', 'new', null, 'jpy', 10_000],
  ['2025-04-05', 'carl', 'new', null, 'usd', 5_000],
  ['2025-04-16', 'ada', 'expansion', 'upgrade', 'usd', 4_900],
  ['2025-05-02', 'mega', 'new', null, 'usd', 6_666],
  ['2025-05-05', 'carl', 'churn', 'voluntary', 'usd', -5_000],
  ['2025-05-20', 'yuki', 'contraction', 'refund', 'jpy', -2_500],
  ['2025-06-02', 'mega', 'contraction', 'add_on', 'usd', -1_111],
];

const RECORDS = STORY.flatMap(({ customer, date, currency = 'usd', lines, refund, endsOn }, index) => {
  const common = {
    id: `e${index}`,
    customer_id: customer,
    subscription_id: `sub_${customer}`,
    date,
    currency,
  };
  if (refund) return [{ ...common, type: 'refund', amount: refund }];
  if (endsOn) return [{ ...common, type: 'cancellation', start_date: endsOn }];
  return lines.map(({ plan, amount, from, to, prorated }, place) => ({
    ...common,
    ...{
      id: `e${index}-${place}`,
      type: 'subscription',
      plan_id: plan,
      amount,
      start_date: from,
      end_date: to,
    },
    prorated: prorated || undefined,
  }));
});

function storyAsCsv() {
  const rows = RECORDS.map((record) => ({
    ...record,
    amount: record.currency === 'usd' && record.amount ? (record.amount / 100).toFixed(2) : record.amount,
    interval: PLANS.find(({ id }) => id === record.plan_id)?.interval,
  }));
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))].join('\n');
}

/** Returns the events that Stripe would send, oldest first. */
function playInStripe(account) {
  for (const { id, ...fields } of PLANS) account.price(id, fields);
  const events = CUSTOMERS.flatMap((id) => [
    account.event('customer.created', account.customer(id)),
    account.event('customer.subscription.created', account.subscription(`sub_${id}`, id)),
  ]);
  const lastCharge = {};
  for (const { customer, date, currency = 'usd', lines, refund, endsOn } of STORY) {
    if (refund)
      events.push(account.event('refund.created', account.refund(lastCharge[customer], date, refund)));
    else if (endsOn) {
      const ended = { status: 'canceled', canceled_at: seconds(date), ended_at: seconds(endsOn) };
      events.push(
        account.event(
          'customer.subscription.deleted',
          Object.assign(account.find('subscriptions', `sub_${customer}`), ended),
        ),
      );
    } else {
      const own = lines.map(({ plan, prorated, ...rest }) => ({ price: plan, proration: prorated, ...rest }));
      const invoice = account.invoice(customer, `sub_${customer}`, date, own, { currency });
      lastCharge[customer] = account.charge(
        invoice,
        lines.reduce((total, { amount }) => total + amount, 0),
      );
      events.push(
        account.event('invoice.created', { ...invoice, status: 'draft' }),
        account.event('invoice.paid', invoice),
      );
    }
  }
  return events;
}

let postgres, fleet, gateway, stripe;
beforeAll(async () => {
  [postgres, stripe] = await Promise.all([startPostgres(), startStripe()]);
  fleet = new Fleet({ DATABASE_URL: await postgres.newDatabase(), ...vendorsAt(stripe.url) });
  [gateway] = await fleet.startAll('gateway', 'ingestion', 'projector');
});
afterAll(async () => {
  await fleet.stop();
  await postgres.stop();
  stripe.stop();
});

test.each(
  Object.entries({
    async 'the API'(workspace) {
      await workspace.load(
        'plans',
        PLANS.map((plan) => ({ ...plan, name: plan.id })),
      );
      await workspace.load(
        'customers',
        CUSTOMERS.map((id) => ({ id, name: id })),
      );
      await workspace.load('invoices', RECORDS);
    },

    async 'a CSV file, uploaded'(workspace) {
      expect(await workspace.post('/data/data-sources/api/upload', storyAsCsv())).toMatchObject({
        phase: 'done',
        rejected: 0,
      });
    },

    async 'a CSV file, with the command'(workspace) {
      const file = path.join(gateway.dataDir, 'story.csv');
      writeFileSync(file, storyAsCsv());
      expect(await runCli(['import', file, '--url', gateway.url, '--key', workspace.key])).toMatchObject({
        status: 0,
      });
    },

    async "Stripe's history"(workspace) {
      const account = stripe.newAccount();
      playInStripe(account);
      expect((await imported(workspace, 'stripe', { api_key: account.key })).outcome.problems).toEqual([]);
    },

    async "Stripe's webhooks, backwards and repeated"(workspace) {
      const account = stripe.newAccount();
      const { connection } = await imported(workspace, 'stripe', {
        api_key: account.key,
        webhook_secret: SECRET,
      });
      expect(connection.webhook_url).toContain(gateway.url);
      const events = playInStripe(account);
      for (const event of [...events.toReversed(), ...events.filter((_, index) => index % 3 === 0)])
        expect((await sendEvent(connection.webhook_url, SECRET, event)).status).toBe(200);
      await settled(gateway);
    },
  }),
)('told through %s', async (_, tell) => {
  const workspace = await newWorkspace(gateway);
  // So that a refund's share shows in MRR.
  await workspace.post('/settings', { refunds: 'proportional' });
  await tell(workspace);
  const { result } = await workspace.get('/reports/movement-table?date=all&order=asc');
  expect(
    result.list.map((one) => [
      one.date,
      one.customer_id,
      one.type,
      one.subtype,
      one.currency,
      one.mrr_change,
    ]),
  ).toEqual(MOVEMENTS);
});
