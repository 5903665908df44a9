import { tablesContaining } from '../support/database';
import { holdToDocument } from '../support/documented';
import { startReceiver } from '../support/receiver';
import { NOW, startServer } from '../support/server';
import { startSmtp } from '../support/smtp';
import { customers, invoice, PLANS } from '../support/stories';
import { join, newWorkspace } from '../support/workspaces';

let server, smtp, receiver, acme;

const setClock = (now) => server.post('/test-clock', { now });
const subjectsTo = (address) => smtp.to(address).map(({ subject }) => subject);
const contract = (id, date, amount, more = {}) =>
  invoice(id, id, date, amount, { type: 'contract', ...more });
const cancellation = (id, date, more = {}) =>
  invoice(`end-${id}`, id, date, 0, { type: 'cancellation', ...more });

beforeAll(async () => {
  [smtp, receiver] = [await startSmtp(), await startReceiver()];
  server = await startServer({ env: { SMTP_URL: smtp.url, RUNRATE_WEBHOOK_ALLOW: receiver.host } });
  await holdToDocument(server);
});
beforeEach(async () => {
  await setClock(NOW);
  acme = await newWorkspace(server);
  await acme.load('plans', PLANS);
  await acme.load('customers', customers('a', 'b', 'c', 'd'));
  await acme.load('invoices', [
    contract('a', '2024-01-01', 10_000),
    contract('b', '2024-01-01', 30_000),
    contract('c', '2024-01-01', 60_000),
  ]);
});
afterAll(async () => {
  await server.stop();
  await smtp.stop();
  receiver.stop();
});

test('the nested and the flat form are two views of the same settings', async () => {
  const put = (fields) => acme.put('/settings/notifications', fields);
  expect(
    await put({ email: { enabled: true, frequency: 'daily' }, alerts: { churn_threshold: 3 } }),
  ).toMatchObject({
    daily_report: true,
    weekly_report: false,
    alerts: { churn_threshold: 3, mrr_drop_threshold: null },
  });
  const both = await put({
    monthly_report: true,
    slack: { channel: '#revenue', events: ['new_customer', 'churn'] },
  });
  expect(both).toMatchObject({
    daily_report: true,
    monthly_report: true,
    slack: { events: ['new_customer', 'churn'] },
  });
  expect(await put(both)).toEqual(both);
  expect(await put({ ...both, daily_report: false })).toMatchObject({
    email: { enabled: true, frequency: 'monthly' },
  });
  expect(await put({ email_reports: false })).toMatchObject({
    email: { enabled: false },
    monthly_report: false,
  });
  const refused = await acme.request('PUT', '/settings/notifications', {
    email: { recipients: ['a@example.com, b@example.com'] },
  });
  expect(refused.body.message).toMatch('email recipients item 1 must be a mail address');
});

test("digests go out at eight in the workspace's morning, to the owners by default, with the report's figures", async () => {
  await join(acme, smtp, 'owner@example.com', { role: 'owner' });
  await acme.post('/settings', { timezone: 'Asia/Tokyo' });
  await acme.load('invoices', [contract('d', '2025-06-12', 2_550), cancellation('a', '2025-06-13')]);
  await setClock(NOW);
  await acme.put('/settings/notifications', { weekly_report: true, monthly_report: true });

  await setClock('2025-06-16T07:59:59+09:00');
  expect(subjectsTo('owner@example.com')).toEqual([]);
  await setClock('2025-06-16T08:00:00+09:00');
  const weekly = await smtp.take('owner@example.com');
  expect(weekly.subject).toBe('Acme: Weekly digest: MRR USD 925.50 (-USD 74.50)');
  expect(weekly.text).toMatch(
    /2025-06-09 to 2025-06-15\nNew: \+USD 25.50\n.*Churn: -USD 100.00\n.*Paying customers: 3/s,
  );

  await setClock('2025-06-22T12:00:00+09:00');
  expect(subjectsTo('owner@example.com')).toEqual([]);
  await setClock('2025-07-03');
  expect(subjectsTo('owner@example.com')).toEqual([
    'Acme: Weekly digest: MRR USD 925.50 (+USD 0.00)',
    'Acme: Monthly digest: MRR USD 925.50 (-USD 74.50)',
  ]);
});

test('churn and MRR-drop alerts come when their threshold is reached, once a month', async () => {
  await acme.put('/settings/notifications', {
    email: { recipients: ['cfo@example.com'] },
    alerts: { churn_threshold: 30, mrr_drop_threshold: 25 },
  });
  const subjects = [];
  for (const customer of ['a', 'b', 'c']) {
    await acme.load('invoices', cancellation(customer, '2025-06-15'));
    await setClock(NOW);
    subjects.push(subjectsTo('cfo@example.com').slice(subjects.flat().length));
  }
  expect(subjects).toEqual([
    ['Acme: Customer churn in 2025-06 has reached 33.33%'],
    ['Acme: MRR has dropped by 40% in 2025-06'],
    [],
  ]);
});

test('single movements above their threshold, failed payments and cancellations ahead are mailed', async () => {
  await acme.put('/settings/notifications', {
    email: { recipients: ['sales@example.com'] },
    ...{ expansion_alert_threshold: 5_000, contraction_alert_threshold: 20_000 },
    ...{ notify_failed_payment: true, notify_scheduled_churn: true },
  });
  await acme.load('invoices', [
    contract('a', '2025-06-15', 5_000, { id: 'small' }),
    contract('b', '2025-06-15', 5_001, { id: 'large' }),
    cancellation('c', '2025-06-14'),
    cancellation('a', '2025-06-15', { start_date: '2025-08-01' }),
    invoice('fee', 'd', '2025-06-15', 1_200, { type: 'one-time', status: 'failed', currency: 'jpy' }),
  ]);
  await setClock(NOW);
  expect(subjectsTo('sales@example.com').sort()).toEqual([
    'Acme: Cancellation ahead: a',
    'Acme: Churn: Customer c, -USD 600.00 MRR',
    'Acme: Expansion: Customer b, +USD 50.01 MRR',
    'Acme: Failed payment: d, JPY 1,200',
  ]);
});

test("Slack and Teams get the topics they chose, with a customer's name as text, and their addresses stay secret", async () => {
  const slack = await acme.put('/settings/slack', {
    webhook_url: `${receiver.url}/slack-token`,
    events: ['new_customer'],
  });
  expect(slack).toEqual({ enabled: true, connected: true, channel: null, events: ['new_customer'] });
  await acme.post('/settings/teams', { webhook_url: `${receiver.url}/teams-token` });
  await acme.put('/data/customers/d', { name: '<!channel> [x](y) & Co' });
  await acme.load('invoices', [contract('d', '2025-06-15', 900), cancellation('a', '2025-06-15')]);
  await setClock(NOW);

  expect(receiver.events('/slack-token')).toMatchObject([
    {
      mrkdwn: false,
      text: 'New customer: &lt;!channel&gt; [x](y) &amp; Co, +USD 9.00 MRR\nTheir MRR is USD 9.00 from 2025-06-15.',
    },
  ]);
  const titles = receiver
    .events('/teams-token')
    .map(({ attachments }) => attachments[0].content.body[0].inlines[0]);
  expect(titles.map(({ type, text }) => `${type} ${text}`).sort()).toEqual([
    'TextRun Churn: Customer a, -USD 100.00 MRR',
    'TextRun New customer: <!channel> [x](y) & Co, +USD 9.00 MRR',
  ]);
  expect([
    await tablesContaining(server, 'slack-token'),
    server.output.stderr.includes('slack-token'),
  ]).toEqual([[], false]);
});
