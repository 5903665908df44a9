// Customers who pay nothing for a while, in every report. MRR in dollars at each month's end of 2025, up to 15 June:
//
//          Jan  Feb  Mar  Apr  May  Jun
//   ann    100  100  100  100  100  100
//   bob     50   50    0    0   50   50   paused for March and April
//   cy      30   30    0    -    -    -   March is free, and then nothing
//   dee     20   20   20   20    0    0   on pro; paused from May to September
//   eve      -    -    -    -    -    -   a trial whose charge failed
import { holdToDocument } from '../support/documented';
import { monthly } from '../support/mrr-story';
import { startReceiver } from '../support/receiver';
import { NOW, startServer } from '../support/server';
import { customers, invoice, PLANS } from '../support/stories';
import { newWorkspace } from '../support/workspaces';

let server, receiver;
const pause = (customer_id, date, end_date) => ({
  id: `${customer_id} pauses`,
  customer_id,
  type: 'pause',
  date,
  end_date,
});
const report = async (name, query = '') =>
  (await server.get(`/reports/${name}?date=20250101-20250615&${query}`)).result;
const column = (rows, field) => rows.map((row) => row[field]);

beforeAll(async () => {
  receiver = await startReceiver();
  server = await startServer({ env: { RUNRATE_WEBHOOK_ALLOW: receiver.host } });
  await holdToDocument(server);
  await server.load('plans', PLANS);
  await server.load('customers', [
    ...customers('ann', 'bob', 'cy', 'dee'),
    { id: 'eve', name: 'eve', trial_started: '2025-02-01', trial_end_date: '2025-02-15' },
  ]);
  await server.load('invoices', [
    ...monthly('ann', '01', [1, 2, 3, 4, 5, 6], 10_000),
    ...monthly('bob', '01', [1, 2, 5, 6], 5_000),
    pause('bob', '2025-03-01', '2025-05-01'),
    ...monthly('cy', '01', [1, 2], 3_000),
    ...monthly('cy', '01', [3], 0, { discount: 3_000 }),
    ...monthly('dee', '01', [1, 2, 3, 4], 2_000, { plan_id: 'pro' }),
    pause('dee', '2025-05-01', '2025-09-01'),
    invoice('eve', 'eve', '2025-02-15', 9_000, { status: 'failed' }),
  ]);
});
afterAll(async () => {
  await server.stop();
  receiver.stop();
});

test.each(['', 'currency=usd', 'plan=basic+pro'])(
  'they count as customers, lower ARPA, and are lost only by a churn: %s',
  async (filter) => {
    const rows = await report('mrr', filter);
    expect(column(rows, 'total_mrr')).toEqual([20_000, 20_000, 12_000, 12_000, 15_000, 15_000]);
    expect(column(rows, 'total_customers')).toEqual([4, 4, 4, 3, 3, 3]);
    expect(column(rows, 'arpa')).toEqual([5_000, 5_000, 3_000, 4_000, 5_000, 5_000]);
    expect(column(rows, 'customer_churn_rate')).toEqual([null, 0, 0, 25, 0, 0]);
    expect(rows[3]).toMatchObject({ churn: 0, churn_customers: 1 });
    expect(rows[4]).toMatchObject({ expansion: 5_000, contraction: -2_000, reactivation: 0 });
  },
);

test('under a plan, they count for the plan that is held', async () => {
  expect(column(await report('mrr', 'plan=pro'), 'total_customers')).toEqual([1, 1, 1, 1, 1, 1]);
  expect(column((await server.get('/customers?plan=pro&status=all')).result.list, 'id')).toEqual(['dee']);
});

test('the ranking of customers lists them when asked', async () => {
  const ranked = async (query) => column((await report('customer-concentration', query)).list, 'id');
  expect([await ranked(''), await ranked('include_held=true')]).toEqual([
    ['ann', 'bob'],
    ['ann', 'bob', 'dee'],
  ]);
});

test('cohorts and retention keep them', async () => {
  const [january] = (await report('cohort')).list;
  expect(column(january.periods, 'customers_retained')).toEqual([4, 4, 4, 3, 3, 3]);
  const [, , march, april, may] = await report('retention', 'trailing_months=1');
  expect(march).toMatchObject({ retained_customers: 4, contraction: -8_000, churn_customers: 0 });
  expect(april).toMatchObject({ cohort_customers: 4, churn: 0, churn_customers: 1 });
  expect(may).toMatchObject({ expansion: 5_000, reactivation_customers: 0 });
});

test('subtypes tell a pause from a free month', async () => {
  const [, , march, , may] = await report('mrr-table-subtypes');
  expect([march.contraction_paused, march.contraction_discount, may.expansion_resumed]).toEqual([
    -5_000, -3_000, 5_000,
  ]);
  const { list } = await report('movement-table', 'subtype_detail=pause&order=asc');
  expect(list.map(({ customer_id, subtype }) => `${customer_id} ${subtype}`)).toEqual([
    'bob paused',
    'bob resumed',
    'dee paused',
  ]);
});

test('one who is paused says so, and is committed to come back', async () => {
  expect(await server.get('/customers/dee')).toMatchObject({
    status: 'paused',
    mrr: 0,
    cancel_date: null,
    current_subscriptions: [{ status: 'paused', next_billing_date: '2025-09-01T00:00:00Z' }],
  });
  expect((await report('mrr', 'committed=true')).at(-1)).toMatchObject({
    total_mrr: 17_000,
    total_customers: 3,
  });
  const { movements } = await server.get('/customers/cy/explain');
  expect(column(movements, 'explanation').slice(1)).toEqual([
    expect.stringMatching(/makes the period from 2025-03-01 free.*still counts/),
    expect.stringMatching(/no renewal came.*held at zero/),
  ]);
});

test('a trial whose charge never succeeded did not convert', async () => {
  expect((await report('leads'))[1]).toMatchObject({ trials: 1, trials_converted: 0 });
});

test('webhooks tell of a pause as contraction, and of a churn of zero when it is not resumed', async () => {
  const acme = await newWorkspace(server);
  await acme.load('plans', PLANS);
  await acme.load('customers', customers('fay'));
  await acme.load('invoices', [
    invoice('1', 'fay', '2025-05-20', 4_000),
    pause('fay', '2025-06-20', '2025-07-20'),
  ]);
  await acme.get('/reports/summary');
  await acme.post('/integrations/webhooks', {
    url: `${receiver.url}/held`,
    events: ['movement.contraction', 'movement.churn'],
  });
  for (const now of ['2025-06-21', '2025-08-04', NOW]) await server.post('/test-clock', { now });
  expect(column(receiver.events('/held'), 'data')).toMatchObject([
    { type: 'contraction', subtype: 'paused', subtype_detail: 'pause', mrr_change: -4_000 },
    { type: 'churn', date: '2025-07-20', mrr_change: 0 },
  ]);
});

test('either spelling of the refunds setting works, also in a body that is sent back whole', async () => {
  const acme = await newWorkspace(server);
  const change = async (changes) => (await acme.post('/settings', changes)).refunds;
  expect(await change({ ...(await acme.get('/settings')), grace_days: 7 })).toBe('full');
  expect(await change({ ...(await acme.get('/settings')), refunds_reduce_mrr: false })).toBe('cash');
  expect(await change({ ...(await acme.get('/settings')), refunds: 'full' })).toBe('full');
  expect(await change({ refunds_reduce_mrr: true })).toBe('proportional');
  expect(await acme.status('POST', '/settings', { refunds: 'full', refunds_reduce_mrr: false })).toBe(400);
});
