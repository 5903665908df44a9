import { shardOf } from '#domain/events';
import { eventually, sql } from '../support/database';
import { NOW, startServer } from '../support/server';
import { customers, invoice, PLANS } from '../support/stories';

let server;
beforeAll(async () => {
  server = await startServer();
  await server.load('plans', PLANS);
});
afterAll(() => server.stop());

async function given(customer, ...lines) {
  await server.load('customers', customers(customer));
  await server.load(
    'invoices',
    lines.map(([date, amount, more], index) =>
      invoice(`${customer}${index + 1}`, customer, date, amount, more),
    ),
  );
  return server.movements(customer);
}

test('a late invoice closes a gap, an edit changes it, and deleting it opens the gap again', async () => {
  const withGap = await given('late', ['2025-04-01', 5_000], ['2025-06-01', 5_000]);
  expect(withGap).toEqual([
    ['2025-04-01', 'new', 5_000],
    ['2025-05-01', 'churn', -5_000],
    ['2025-06-01', 'reactivation', 5_000],
  ]);
  await server.load('invoices', invoice('may', 'late', '2025-05-01', 5_000));
  expect(await server.movements('late')).toEqual([['2025-04-01', 'new', 5_000]]);
  await server.put('/data/invoices/may', { amount: 6_000 });
  expect((await server.movements('late')).slice(1)).toEqual([
    ['2025-05-01', 'expansion', 1_000],
    ['2025-06-01', 'contraction', -1_000],
  ]);
  await server.delete('/data/invoices/may');
  expect(await server.movements('late')).toEqual(withGap);
});

test('an invoice moved to another customer leaves the first', async () => {
  await given('from', ['2025-06-01', 5_000]);
  await given('to');
  await server.put('/data/invoices/from1', { customer_id: 'to' });
  expect([await server.movements('from'), await server.movements('to')]).toEqual([
    [],
    [['2025-06-01', 'new', 5_000]],
  ]);
  expect(await server.get('/customers/from')).toMatchObject({
    status: 'lead',
    mrr: 0,
    payments: 0,
    paid_started: null,
  });
});

test("a plan's new interval reprices its history", async () => {
  await server.load('plans', { ...PLANS[0], id: 'mislabelled' });
  expect(await given('plan', ['2025-01-01', 12_000, { plan_id: 'mislabelled' }])).toHaveLength(2);
  await server.put('/data/plans/mislabelled', { interval: 'year' });
  expect(await server.movements('plan')).toEqual([['2025-01-01', 'new', 1_000]]);
});

test('a setting applies to all history', async () => {
  const defaults = await server.get('/settings');
  expect(defaults).toEqual({
    grace_days: 14,
    churn_at: 'effective',
    contract_grace_days: 0,
    past_due_days: 30,
    refunds: 'full',
    refunds_reduce_mrr: true,
    temporary_discounts: 'subtract',
    metered_in_mrr: false,
    timezone: 'UTC',
    base_currency: 'usd',
    first_day_of_week: 1,
  });
  const before = await given('rules', ['2025-05-05T23:00:00Z', 5_000]);
  expect(await server.post('/settings', { grace_days: 3, timezone: 'Asia/Tokyo' })).toEqual({
    ...defaults,
    grace_days: 3,
    timezone: 'Asia/Tokyo',
  });
  expect(await server.movements('rules')).toEqual([
    ['2025-05-06', 'new', 5_000],
    ['2025-06-06', 'churn', -5_000],
  ]);
  await server.post('/settings', defaults);
  expect(await server.movements('rules')).toEqual(before);
});

test('time alone starts and lapses subscriptions, and the clock answers only when that is done', async () => {
  const mrrAt = async (now) => {
    await server.post('/test-clock', { now });
    return (await server.request('GET', '/customers/time')).body.mrr;
  };
  await given('time', ['2025-07-01', 5_000]);
  expect([
    await mrrAt('2025-06-30'),
    await mrrAt('2025-07-01'),
    await mrrAt('2025-08-14'),
    await mrrAt('2025-08-15'),
  ]).toEqual([0, 5_000, 5_000, 0]);
  expect(await server.movements('time')).toEqual([
    ['2025-07-01', 'new', 5_000],
    ['2025-08-01', 'churn', -5_000],
  ]);
  expect([await mrrAt('2025-07-20'), await mrrAt(NOW)]).toEqual([5_000, 0]);
});

test('on the real clock, a subscription starts with nobody asking', async () => {
  const live = await startServer({ clock: null });
  try {
    await live.load('plans', PLANS);
    await live.load('customers', customers('c'));
    await live.load('invoices', invoice('1', 'c', new Date(Date.now() + 2_000).toISOString(), 5_000));
    await eventually(async () =>
      expect((await live.request('GET', '/reports/summary')).body.summary.mrr_current).toBe(5_000),
    );
    expect((await live.request('POST', '/test-clock', { now: NOW })).status).toBe(404);
  } finally {
    await live.stop();
  }
});

test('a customer who cannot be folded is set aside and shown, until their lines are mended', async () => {
  const absurd = { end_date: '2025-06-10T00:00:01Z', prorated: true };
  expect(await given('huge', ['2025-06-01', 100], ['2025-06-10T00:00:00Z', 1e13, absurd])).toEqual([]);
  expect(await given('fine', ['2025-06-01', 100])).toHaveLength(1);
  expect((await server.get('/reports/mrr')).warnings).toEqual([
    expect.stringContaining('Some customers could not be processed'),
  ]);
  expect((await server.get('/set-aside')).result.list).toMatchObject([
    { kind: 'customer', customer_id: 'huge', reason: expect.stringContaining('beyond') },
  ]);

  await server.delete('/data/invoices/huge2');
  expect(await server.movements('huge')).toHaveLength(1);
  expect((await server.get('/reports/mrr')).warnings).toEqual([]);
});

test('a log entry that cannot be read is set aside, and the entries behind it are applied', async () => {
  await sql(
    server,
    `WITH head AS (UPDATE log_heads SET position = position + 1, event_count = event_count + 1 WHERE shard = $1 RETURNING *)
     INSERT INTO log_entries (workspace_id, shard, position, recorded_at, type, version, source_id, event_count, events)
     SELECT workspace_id, shard, position, now(), 'invoice.saved', 1, workspace_id, 1, '[42]' FROM head`,
    [shardOf('behind')],
  );
  expect(await given('behind', ['2025-06-01', 100])).toHaveLength(1);
  expect((await server.get('/set-aside')).result.list).toMatchObject([
    { kind: 'events', reason: 'Event 1 is not a well-formed invoice.saved' },
  ]);
  expect((await server.get('/reports/summary')).warnings).toEqual([
    expect.stringContaining('Some events could not be processed'),
  ]);
});
