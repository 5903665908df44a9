import { shardOf } from '#domain/events';
import { runCli } from '../support/cli';
import { sql, tablesContaining } from '../support/database';
import { holdToDocument } from '../support/documented';
import { startReceiver } from '../support/receiver';
import { NOW, startServer } from '../support/server';
import { customers, invoice, PLANS } from '../support/stories';
import { newKey, newWorkspace } from '../support/workspaces';

let server, receiver, acme;

const setClock = (now) => server.post('/test-clock', { now });
const monthly = (customer, first, last, amount, more = {}) =>
  Array.from({ length: last - first + 1 }, (_, step) =>
    invoice(`${customer}-${first + step}`, customer, `2025-0${first + step}-01`, amount, more),
  );
const correct = (fields) => acme.post('/corrections', { reason: 'Because', ...fields });
const mrr = async () => (await acme.get('/reports/summary')).summary.mrr_current;
const cash = async () =>
  (await acme.get('/reports/transactions?date=ytd&interval=year')).result[0].net_amount;
const restated = async (since = NOW) => (await acme.get(`/reports/restatements?since=${since}`)).result;

beforeAll(async () => {
  receiver = await startReceiver();
  server = await startServer({ env: { RUNRATE_WEBHOOK_ALLOW: receiver.host } });
  await holdToDocument(server);
});
beforeEach(async () => {
  await setClock(NOW);
  acme = await newWorkspace(server);
  await acme.load('plans', PLANS);
  await acme.load('customers', customers('old', 'new'));
});
afterAll(async () => {
  await server.stop();
  receiver.stop();
});

describe('a merge', () => {
  test('shows a move between billing systems as no churn, follows both, survives a re-import, and can be undone', async () => {
    expect(shardOf('old')).not.toBe(shardOf('moved'));
    const source = (await acme.post('/data/data-sources', { name: 'Second', type: 'api' })).id;
    const intoSecond = (kind, rows) => acme.load(`${kind}?source=${source}`, rows);
    const history = [
      ...monthly('old', 1, 3, 1000),
      invoice('end', 'old', '2025-04-01', 0, { type: 'cancellation' }),
    ];
    await acme.load('invoices', history);
    await intoSecond('plans', [{ id: 'basic', name: 'Yearly there', billing_freq: 'year', currency: 'usd' }]);
    await intoSecond('customers', customers('moved'));
    await intoSecond('invoices', [invoice('old-1', 'moved', '2025-04-03', 12_000)]);
    const { id } = await correct({ type: 'merge', customer_id: 'old', into_customer_id: 'moved' });
    expect([await acme.movements('moved'), await acme.movements('old'), await cash()]).toEqual([
      [['2025-01-01', 'new', 1000]],
      [],
      15_000,
    ]);
    const { result } = await acme.get('/reports/mrr?date=20250301-20250430&breakdown=billing_freq');
    expect(result.map(({ breakdown: { month, year } }) => [month.total_mrr, year.total_mrr])).toEqual([
      [1000, 0],
      [0, 1000],
    ]);
    expect((await acme.get('/customers?status=all')).result.list.map((customer) => customer.id)).toEqual([
      'moved',
      'new',
    ]);

    await acme.delete('/data/customers/old');
    await acme.load('customers', customers('old'));
    await acme.load('invoices', [invoice('earlier', 'old', '2024-12-01', 1000), ...history]);
    for (const command of [[], ['rebuild']]) {
      if (command.length > 0) await runCli(command, { env: { DATABASE_URL: server.databaseUrl() } });
      expect([await acme.movements('moved'), (await acme.get('/customers/old')).left_out]).toEqual([
        [['2024-12-01', 'new', 1000]],
        'merged',
      ]);
    }

    expect(await acme.delete(`/corrections/${id}?reason=Mistake`)).toMatchObject({
      undo_reason: 'Mistake',
      undone_by: { type: 'key' },
    });
    expect([(await acme.movements('old')).at(-1), await acme.movements('moved')]).toEqual([
      ['2025-04-01', 'churn', -1000],
      [['2025-04-03', 'new', 1000]],
    ]);
    await acme.delete('/data/invoices/earlier');
    await correct({ type: 'merge', customer_id: 'old', into_customer_id: 'moved' });
    expect(await acme.movements('moved')).toEqual([['2025-01-01', 'new', 1000]]);
  });

  test.each([
    [
      'a free first period',
      [
        ...monthly('old', 1, 3, 1000),
        invoice('free', 'new', '2025-03-20', 0, { end_date: '2025-04-05' }),
        ...['04', '05', '06'].map((month) => invoice(month, 'new', `2025-${month}-05`, 1000)),
      ],
      1000,
      1000,
      [],
    ],
    [
      'a last month that both bill',
      [
        ...monthly('old', 1, 4, 1000),
        invoice('last', 'old', '2025-05-05', 1000),
        ...['05', '06'].map((month) => invoice(month, 'new', `2025-${month}-05`, 1000)),
      ],
      1000,
      1000,
      ['duplicate'],
    ],
    [
      'a yearly plan beside a monthly one',
      [invoice('year', 'old', '2024-06-10', 120_000, { plan_id: 'yearly' }), ...monthly('new', 3, 6, 1000)],
      11_000,
      11_000,
      ['overdue_renewal'],
    ],
    [
      'two that began together',
      [...monthly('old', 6, 6, 1000), ...monthly('new', 6, 6, 1000)],
      2000,
      2000,
      ['duplicate', 'overlap'],
    ],
  ])(
    'with %s has no churn, and the right MRR now and committed',
    async (_, lines, now, committed, findings) => {
      await acme.post('/integrations/webhooks', {
        url: `${receiver.url}/${acme.id}`,
        events: ['movement.expansion', 'movement.new'],
      });
      await acme.load('invoices', lines);
      await setClock(NOW);
      const told = receiver.events(`/${acme.id}`).length;
      await correct({ type: 'merge', customer_id: 'old', into_customer_id: 'new' });
      await setClock(NOW);
      const kinds = (await acme.get('/reports/data-health')).result.list.map(({ kind }) => kind).sort();
      expect([await mrr(), (await acme.get('/reports/cmrr-summary')).summary.cmrr_current, kinds]).toEqual([
        now,
        committed,
        findings,
      ]);
      expect([
        (await acme.movements('new')).some(([, type]) => type === 'churn'),
        receiver.events(`/${acme.id}`).length,
      ]).toEqual([false, told]);
    },
  );

  test('keeps the earlier way through the funnel', async () => {
    await acme.put('/data/customers/old', { created_date: '2025-01-05', trial_started: '2025-01-10' });
    await acme.put('/data/customers/new', { created_date: '2025-03-01' });
    await correct({ type: 'merge', customer_id: 'old', into_customer_id: 'new' });
    expect(
      (await acme.get('/reports/leads?date=20250101-20250331')).result.map(({ leads, trials }) => [
        leads,
        trials,
      ]),
    ).toEqual([
      [1, 1],
      [0, 0],
      [0, 0],
    ]);
  });

  test('does not count both subscriptions during the grace', async () => {
    await acme.load('invoices', [
      ...monthly('old', 1, 5, 1000, { subscription_id: 's1' }),
      ...monthly('new', 6, 6, 1000, { subscription_id: 's2' }),
    ]);
    await setClock('2025-06-05');
    await correct({ type: 'merge', customer_id: 'old', into_customer_id: 'new' });
    expect([await mrr(), await acme.movements('new')]).toEqual([1000, [['2025-01-01', 'new', 1000]]]);
  });
});

test('an exclusion takes a customer or an invoice out of MRR, cash, leads and SQL, and says so', async () => {
  await acme.load('invoices', [...monthly('old', 6, 6, 1000), ...monthly('new', 5, 6, 300)]);
  await correct({ type: 'exclude_customer', customer_id: 'old', reason: 'A test account' });
  const { id } = await correct({ type: 'exclude_invoice', invoice_id: 'new-5' });
  const counted = (
    await acme.post('/query?consistent=true', {
      sql: 'SELECT (SELECT count(*) FROM customers) AS customers, array_agg(id) AS lines FROM invoice_lines',
    })
  ).rows;
  expect([await mrr(), await cash(), counted]).toEqual([300, 300, [{ customers: 1, lines: ['new-6'] }]]);
  expect((await acme.get('/customers/old/explain')).ignored).toMatchObject([
    { reason: expect.stringContaining('A test account') },
  ]);
  expect(await acme.get('/customers/new/explain')).toMatchObject({
    ignored: [{ invoice_id: 'new-5', correction_id: id }],
    corrections: [{ id, author: { type: 'key' } }],
  });
  const [{ events }] = await sql(
    server,
    `SELECT events FROM log_entries WHERE type = 'correction.made' AND events LIKE '%test account%' LIMIT 1`,
  );
  expect(JSON.parse(events)).toMatchObject([{ reason: 'A test account', author: { type: 'key' } }]);
});

test("an excluded invoice takes its refund along, and a set MRR has its day's currency and settles a finding", async () => {
  await acme.load('invoices', [
    ...monthly('old', 1, 3, 1000, { currency: 'eur' }),
    invoice('old-2b', 'old', '2025-02-01', 100_000, { currency: 'eur' }),
    ...monthly('old', 4, 6, 1500, { currency: 'jpy' }),
    invoice('wrong', 'new', '2025-05-01', 99_900, { type: 'one-time' }),
    invoice('back', 'new', '2025-06-02', 99_900, { type: 'refund', refunded_invoice_id: 'wrong' }),
  ]);
  await correct({ type: 'exclude_invoice', invoice_id: 'wrong' });
  expect((await acme.get('/reports/cashflow-refunds-detail')).result.count).toBe(0);
  const findings = async () => (await acme.get('/reports/data-health?kind=unusual_amount')).result.count;
  expect(await findings()).toBe(1);
  const { currency } = await correct({
    type: 'set_mrr',
    customer_id: 'old',
    mrr: 1000,
    from: '2025-02-01',
    until: '2025-03-01',
  });
  expect([currency, await findings()]).toEqual(['eur', 0]);
});

test('a set MRR holds from its date through renewals, and ends with the subscription', async () => {
  await acme.load('invoices', monthly('old', 1, 4, 1000));
  const { id } = await correct({ type: 'set_mrr', customer_id: 'old', mrr: 2500, from: '2025-02-10' });
  await correct({ type: 'set_mrr', customer_id: 'old', mrr: 400, from: '2025-03-05', until: '2025-03-20' });
  expect(await acme.movements('old')).toEqual([
    ['2025-01-01', 'new', 1000],
    ['2025-02-10', 'expansion', 1500],
    ['2025-03-05', 'contraction', -2100],
    ['2025-03-20', 'expansion', 2100],
    ['2025-05-01', 'churn', -2500],
  ]);
  expect([(await acme.get('/customers/old/explain')).movements[1].parts, await cash()]).toMatchObject([
    [{ correction_id: id, explanation: expect.stringContaining('$25.00 a month from 2025-02-10') }],
    4000,
  ]);
});

test.each([
  [{ type: 'merge', customer_id: 'old', into_customer_id: 'old' }, 400, /into themselves/],
  [{ type: 'merge', customer_id: 'old' }, 400, /needs into_customer_id/],
  [{ type: 'exclude_customer', customer_id: 'nobody' }, 404, /no customer "nobody"/],
  [{ type: 'exclude_customer', customer_id: 'old', mrr: 5 }, 400, /mrr does not apply/],
  [{ type: 'exclude_customer', customer_id: 'old', reason: ' ' }, 400, /reason must not be blank/],
  [{ type: 'exclude_invoice', customer_id: 'new', invoice_id: 'old-1' }, 404, /no invoice "old-1"/],
  [{ type: 'set_mrr', customer_id: 'old', mrr: 5, from: '2025-04-01' }, 409, /does not run on or after/],
  [{ type: 'set_mrr', customer_id: 'new', mrr: 5, from: '2025-04-01' }, 400, /no subscription/],
])('%j is refused', async (fields, status, cause) => {
  await acme.load('invoices', monthly('old', 1, 2, 1000));
  expect(await acme.request('POST', '/corrections', { reason: 'Because', ...fields })).toMatchObject({
    status,
    body: { message: expect.stringMatching(cause) },
  });
});

describe('restatements', () => {
  test('name each kind of cause with its amount', async () => {
    const ids = ['late', 'edited', 'deleted', 'lapsed', 'metered', 'euro', 'test'];
    await acme.load('customers', customers(...ids));
    await acme.post('/settings/fx-rates', [{ date: '2025-01-01', from: 'eur', to: 'usd', rate: 1 }]);
    await acme.load('invoices', [
      ...['edited', 'deleted', 'test'].flatMap((id) => monthly(id, 5, 6, 1000)),
      invoice('l', 'lapsed', '2025-04-25', 70),
      ...monthly('metered', 5, 6, 9, { pricing_model: 'metered' }),
      ...monthly('euro', 5, 6, 100, { currency: 'eur' }),
    ]);
    await acme.post('/settings', { grace_days: 25 });
    await setClock('2025-06-25');
    await acme.load('invoices', [
      ...monthly('late', 5, 6, 5000),
      invoice('edited-5', 'edited', '2025-05-01', 1200),
    ]);
    await acme.delete('/data/invoices/deleted-5');
    await acme.post('/settings', { metered_in_mrr: true });
    await acme.post('/settings/fx-rates', [{ date: '2025-05-20', from: 'eur', to: 'usd', rate: 1.03 }]);
    const { id } = await correct({ type: 'exclude_customer', customer_id: 'test' });
    const [may, ...others] = await restated();
    expect([may, others]).toMatchObject([
      { month: '2025-05', before: 3170, after: 6312, difference: 3142 },
      [],
    ]);
    expect(
      may.causes.map(({ cause, customer_id, invoice_id, correction_id, amount }) => [
        cause,
        customer_id,
        invoice_id ?? correction_id,
        amount,
      ]),
    ).toEqual([
      ['rate', null, null, 3],
      ['late_invoice', 'late', 'late-5', 5000],
      ['deleted_invoice', 'deleted', 'deleted-5', -1000],
      ['correction', 'test', id, -1000],
      ['edited_invoice', 'edited', 'edited-5', 200],
      ['lapse', 'lapsed', 'l', -70],
      ['rule', 'metered', null, 9],
    ]);
    const [{ causes }] = (await acme.get(`/reports/restatements?since=${NOW}&limit=1`)).result;
    expect(causes.at(-1)).toMatchObject({ cause: 'other_customers', amount: 3142 - 3 - 5000 });
  });

  test('a deleted customer keeps their figures in the past, and not their name', async () => {
    await acme.put('/data/customers/old', { name: 'Zebulon' });
    await acme.load('invoices', monthly('old', 5, 6, 1000));
    await setClock('2025-06-16');
    await acme.delete('/data/customers/old');
    const { result } = await acme.get(`/reports/movement-table?known_at=${NOW}`);
    expect([result.list, await restated(), await mrr()]).toMatchObject([
      [{ customer_id: 'old', customer_name: null, mrr_change: 1000 }],
      [{ difference: -1000 }],
      0,
    ]);
    expect([await tablesContaining(server, 'Zebulon'), await acme.status('GET', '/customers/old')]).toEqual([
      [],
      404,
    ]);
    expect((await acme.request('GET', '/reports/mrr?known_at=2026-01-01')).body.message).toContain(
      'in the future',
    );
  });

  test('a change to a closed month sends one webhook and shows a notice, until it is closed again', async () => {
    await acme.post('/integrations/webhooks', { url: `${receiver.url}/closed`, events: ['month.restated'] });
    await acme.load('invoices', monthly('old', 4, 6, 1000));
    expect(await acme.post('/closed-months', { month: '2025-04' })).toMatchObject({
      mrr_at_close: 1000,
      notice: null,
    });
    expect([
      await acme.status('POST', '/closed-months', { month: '2025-06' }),
      await (await newKey(acme, { role: 'readonly' })).status('DELETE', '/closed-months/2025-04'),
    ]).toEqual([400, 403]);
    await acme.load('invoices', monthly('new', 5, 6, 50));
    await setClock('2025-06-16');
    expect(receiver.events('/closed')).toEqual([]);
    await acme.load('invoices', monthly('new', 4, 4, 50));
    await setClock('2025-06-17');
    await setClock('2025-06-18');
    expect(receiver.events('/closed')).toMatchObject([
      { type: 'month.restated', data: { month: '2025-04', mrr: 1050, difference: 50 } },
    ]);
    const [{ notice, closed_at }] = (await acme.get('/closed-months')).result.list;
    expect([notice, await restated(closed_at)]).toMatchObject([
      expect.stringContaining('$10.00, which is now $10.50'),
      [{ month: '2025-04', closed: true }],
    ]);
    expect((await acme.post('/closed-months', { month: '2025-04' })).notice).toBeNull();
  });
});

test('a preview of other rules is what saving them gives, and saves nothing', async () => {
  await acme.load('invoices', [
    ...monthly('old', 1, 2, 1000),
    invoice('late', 'old', '2025-04-10', 1000),
    ...monthly('new', 5, 6, 70, { pricing_model: 'metered' }),
  ]);
  const totals = async () =>
    (await acme.get('/reports/mrr?date=all')).result.map(({ total_mrr }) => total_mrr);
  const saved = await totals();
  const { result } = await acme.get('/reports/rule-preview?grace_days=60&metered_in_mrr=true');
  expect([result.map(({ before }) => before), await totals(), result[2].customers]).toMatchObject([
    saved,
    saved,
    [{ customer_id: 'old', difference: 1000 }],
  ]);
  await acme.post('/settings', { grace_days: 60, metered_in_mrr: true });
  expect(result.map(({ after }) => after)).toEqual(await totals());
});
