import { Webhook } from 'standardwebhooks';
import { runCli } from '../support/cli';
import { eventually, tablesContaining } from '../support/database';
import { holdToDocument } from '../support/documented';
import { startReceiver } from '../support/receiver';
import { NOW, startServer } from '../support/server';
import { customers, invoice, PLANS } from '../support/stories';
import { newWorkspace } from '../support/workspaces';

const MOVEMENTS = ['new', 'expansion', 'contraction', 'churn', 'reactivation'].map(
  (type) => `movement.${type}`,
);
let server, receiver, acme;

/** Also waits for whatever is due. */
const setClock = (now) => server.post('/test-clock', { now });
const subscribe = (path, events) => acme.post('/integrations/webhooks', { url: receiver.url + path, events });
const deliveries = async (query = '') => (await acme.get(`/integrations/deliveries${query}`)).result.list;

beforeAll(async () => {
  receiver = await startReceiver();
  server = await startServer({ env: { RUNRATE_WEBHOOK_ALLOW: receiver.host } });
  await holdToDocument(server);
});
beforeEach(async () => {
  await setClock(NOW);
  acme = await newWorkspace(server);
});
afterAll(async () => {
  await server.stop();
  receiver.stop();
});

test('webhooks are made, listed and deleted, and their secret is shown once', async () => {
  const url = `${receiver.url}/crud`;
  const { status, body } = await acme.request('POST', '/integrations/webhooks', {
    url,
    event_type: 'plan.created',
  });
  const { secret, ...shown } = body;
  expect([status, secret]).toEqual([201, expect.stringMatching(/^whsec_/)]);
  expect(shown).toMatchObject({ url, event_type: 'plan.created', events: ['plan.created'] });
  expect([
    await acme.get('/integrations/webhooks'),
    await acme.get(`/integrations/webhooks/${shown.id}`),
  ]).toEqual([{ webhooks: [shown] }, shown]);
  expect(await tablesContaining(server, secret.slice(6))).toEqual([]);
  expect(server.output.stderr).not.toContain(secret.slice(6));

  const refused = [
    { url, events: ['plan.created'] },
    { url },
    { url, events: ['plan.made'] },
    { url: 'file:///x', events: ['digest'] },
  ];
  expect(
    await Promise.all(refused.map((fields) => acme.status('POST', '/integrations/webhooks', fields))),
  ).toEqual([409, 400, 400, 400]);
  await acme.delete(`/integrations/webhooks/${shown.id}`);
  await acme.load('plans', PLANS);
  await setClock(NOW);
  expect(receiver.at('/crud')).toEqual([]);
});

test('each event verifies with the standardwebhooks library, and has the fields of its sample', async () => {
  const events = [
    ...MOVEMENTS,
    'churn.scheduled',
    'failed_payment',
    'invoice.paid',
    'customer.created',
    'customer.updated',
    'plan.created',
    'data_source.import_completed',
  ];
  const { secret } = await subscribe('/all', events);
  await acme.post('/settings', { past_due_days: 45 });
  await acme.load('plans', PLANS[0]);
  await acme.load('customers', { id: 'a', name: 'Zoë' });
  await acme.put('/data/customers/a', { country: 'DE' });
  const story = [
    invoice('1', 'a', '2025-06-15', 1000),
    invoice('2', 'a', '2025-07-15', 3000, { status: 'failed' }),
    invoice('3', 'a', '2025-08-15', 2000),
    invoice('4', 'a', '2025-08-20', 0, { type: 'cancellation', start_date: '2025-09-15' }),
    invoice('5', 'a', '2025-11-01', 500),
  ];
  for (const line of story) {
    await setClock(`${line.date}T12:00:00Z`);
    await acme.load('invoices', line);
    await setClock(`${line.date}T12:00:00Z`);
  }

  const received = receiver
    .at('/all')
    .map(({ body, headers }) => new Webhook(secret).verify(body, headers) as never as { type; data });
  expect(new Set(received.map(({ type }) => type))).toEqual(new Set(events));
  expect(
    received
      .filter(({ type }) => MOVEMENTS.includes(type))
      .map(({ data }) => [data.date, data.type, data.mrr_change, data.customer_name]),
  ).toEqual([
    ['2025-06-15', 'new', 1000, 'Zoë'],
    ['2025-07-15', 'expansion', 2000, 'Zoë'],
    ['2025-08-15', 'contraction', -1000, 'Zoë'],
    ['2025-09-15', 'churn', -2000, 'Zoë'],
    ['2025-11-01', 'reactivation', 500, 'Zoë'],
  ]);
  for (const { type, data } of received)
    expect([type, Object.keys(data).sort()]).toEqual([
      type,
      Object.keys((await acme.get(`/integrations/sample/${type}`)).data).sort(),
    ]);
  const [{ body, headers }] = receiver.at('/all');
  expect(() => new Webhook(secret).verify(`${body} `, headers)).toThrow('No matching signature');

  await acme.delete('/data/customers/a');
  await setClock('2025-11-02');
  expect(await tablesContaining(server, 'Zoë')).toEqual([]);
});

test('history, a repeat, a changed rule and a rebuild send nothing; a lapse that time brings does', async () => {
  await subscribe('/history', [...MOVEMENTS, 'invoice.paid', 'failed_payment']);
  await acme.load('plans', PLANS);
  await acme.load('customers', customers('gone', 'late'));
  const history = [
    invoice('1', 'gone', '2024-01-01', 1000),
    invoice('2', 'gone', '2024-02-01', 2000, { status: 'failed' }),
    invoice('3', 'late', '2025-05-10', 700),
  ];
  await acme.load('invoices', history);
  await setClock(NOW);
  await acme.load('invoices', history);
  for (const grace_days of [0, 14]) {
    await acme.post('/settings', { grace_days });
    await setClock(NOW);
  }
  expect((await runCli(['rebuild'], { env: { DATABASE_URL: server.databaseUrl() } })).status).toBe(0);
  await setClock(NOW);
  expect(receiver.events('/history')).toEqual([]);

  await setClock('2025-09-01');
  expect(receiver.events('/history')).toMatchObject([
    { type: 'movement.churn', data: { customer_id: 'late', date: '2025-06-10', mrr_change: -700 } },
  ]);
});

test("a day's later changes are sent as differences, so that the events add up to the MRR", async () => {
  await subscribe('/sums', MOVEMENTS);
  await acme.load('plans', PLANS);
  await acme.load('customers', customers('a'));
  for (const amount of [1000, 1500, 1200]) {
    await acme.load('invoices', [invoice('1', 'a', NOW.slice(0, 10), amount)]);
    await setClock(NOW);
  }
  expect(receiver.events('/sums').map(({ type, data }) => [type, data.mrr_change])).toEqual([
    ['movement.new', 1000],
    ['movement.expansion', 500],
    ['movement.contraction', -300],
  ]);
});

test('a failed delivery is retried for days under one id, given up, and can be replayed', async () => {
  const { secret } = await subscribe('/down', ['customer.created']);
  receiver.answers['/down'] = 500;
  await acme.load('customers', customers('a'));
  await setClock(NOW);
  for (let [delivery] = await deliveries(); delivery.status === 'pending'; [delivery] = await deliveries()) {
    const attempts = receiver.at('/down').length;
    await setClock(new Date(Date.parse(delivery.next_attempt_at) - 1));
    expect(receiver.at('/down')).toHaveLength(attempts);
    await setClock(delivery.next_attempt_at);
  }
  const [{ id, attempts }] = await deliveries('?status=failed');
  expect([attempts.length, attempts.at(-1)]).toEqual([
    10,
    { at: '2025-06-18T15:35:05Z', status_code: 500, error: 'The receiver answered 500' },
  ]);

  receiver.answers['/down'] = 204;
  await acme.post(`/integrations/deliveries/${id}/replay`);
  await eventually(async () => expect(await deliveries()).toMatchObject([{ id, status: 'delivered' }]));
  expect(receiver.at('/down').map(({ headers }) => headers['webhook-id'])).toEqual(Array(11).fill(id));
  for (const { body, headers } of receiver.at('/down'))
    expect(new Webhook(secret).verify(body, headers)).toMatchObject({ id });
});

test('a receiver that hangs delays no other', async () => {
  receiver.answers['/slow'] = 'hang';
  await subscribe('/slow', ['customer.created']);
  await subscribe('/quick', ['customer.created']);
  await acme.load('customers', customers(...'abcdefghijklmnopqrst'));
  await eventually(
    () => expect([receiver.at('/quick').length, receiver.at('/slow').length]).toEqual([20, 1]),
    14_000,
  );
  receiver.answers['/slow'] = 200;
  receiver.release();
  await eventually(() => expect(receiver.at('/slow')).toHaveLength(20));
});

test('a loopback target that is not listed is refused, and a redirect to one is not followed', async () => {
  const unlisted = await startReceiver();
  const answer = await acme.request('POST', '/integrations/webhooks', {
    url: unlisted.url,
    events: ['digest'],
  });
  expect([answer.status, answer.body.code]).toEqual([400, 'target_not_allowed']);
  expect(await acme.status('PUT', '/settings/slack', { webhook_url: unlisted.url })).toBe(400);

  receiver.answers['/moved'] = { status: 307, headers: { location: `${unlisted.url}/in` } };
  await subscribe('/moved', ['customer.created']);
  await acme.load('customers', customers('a'));
  await setClock(NOW);
  unlisted.stop();
  expect([unlisted.at('/in'), (await deliveries())[0].attempts[0].error]).toEqual([
    [],
    expect.stringContaining('not followed'),
  ]);
});

test('a receiver can ask for a longer wait, or to be switched off', async () => {
  Object.assign(receiver.answers, {
    '/busy': { status: 429, headers: { 'retry-after': '600' } },
    '/gone': 410,
  });
  const [busy, gone] = [
    await subscribe('/busy', ['customer.created']),
    await subscribe('/gone', ['customer.created']),
  ];
  await acme.load('customers', customers('a'));
  await setClock(NOW);
  expect(await deliveries(`?webhook_id=${busy.id}`)).toMatchObject([
    { next_attempt_at: '2025-06-15T12:10:00.000Z' },
  ]);
  expect(await deliveries(`?webhook_id=${gone.id}`)).toMatchObject([{ status: 'failed' }]);
  expect((await acme.get(`/integrations/webhooks/${gone.id}`)).enabled).toBe(false);
});

test('the general webhook gets everything, under a secret that can be rotated', async () => {
  const first = await acme.put('/settings/webhook', { url: `${receiver.url}/general` });
  expect(await acme.get('/settings/webhook')).toEqual({ ...first, secret: undefined });
  const { secret } = await acme.post('/integrations/webhooks/wh_settings/rotate');
  await acme.load('plans', PLANS[0]);
  await setClock(NOW);
  const [{ body, headers }] = receiver.at('/general');
  expect(new Webhook(secret).verify(body, headers)).toMatchObject({ type: 'plan.created' });
  expect(() => new Webhook(first.secret).verify(body, headers)).toThrow();
});
