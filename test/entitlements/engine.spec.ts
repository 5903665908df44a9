import fc from 'fast-check';
import { holdToDocument } from '../support/documented';
import { startReceiver } from '../support/receiver';
import { startServer } from '../support/server';
import { startSmtp } from '../support/smtp';
import { SEED } from '../support/stories';
import { newWorkspace } from '../support/workspaces';

const START = '2024-01-31T10:00:00Z';
const DAY_MS = 86_400_000;
const FEATURES = [
  { code: 'ai.credits', type: 'limit', reset_type: 'monthly', name: 'AI credits' },
  { code: 'ai.images', parent: 'ai.credits' },
  { code: 'seats', type: 'limit', category: 'team' },
  { code: 'posts', type: 'limit', reset_type: 'rolling', rolling_window_days: 30 },
  { code: 'sso', type: 'boolean', category: 'team' },
  { code: 'links', type: 'unlimited' },
];
const PACKAGES = [
  { code: 'basic', is_base_package: true, features: { 'ai.credits': 100, seats: 2, posts: 10, links: true } },
  { code: 'pro', is_base_package: true, features: { 'ai.credits': 500, seats: null, sso: true } },
  { code: 'extra', features: { 'ai.credits': 50 } },
];

let server, smtp, receiver, acme;

const setClock = (now) => server.post('/test-clock', { now });
const post = (path, body = undefined) => acme.post(`/api/entitlements${path}`, body);
const get = (path) => acme.get(`/api/entitlements${path}`);
const attempt = (method, path, body = undefined) => acme.request(method, `/api/entitlements${path}`, body);
const grant = (package_code, more = {}) => post('', { customer_id: 'c', package_code, ...more });
const boost = (feature, more) => post('/boosts', { customer_id: 'c', feature, ...more });
const check = (feature, quantity = 1, who = 'customer_id=c') =>
  get(`/check?${who}&feature=${feature}&quantity=${quantity}`);
const use = (feature, quantity, more = {}) =>
  post('/usage', { customer_id: 'c', feature, quantity, ...more });
const consume = (feature, quantity, more = {}) =>
  attempt('POST', '/consume', { customer_id: 'c', feature, quantity, ...more });

beforeAll(async () => {
  [smtp, receiver] = [await startSmtp(), await startReceiver()];
  server = await startServer({
    clock: START,
    env: { SMTP_URL: smtp.url, RUNRATE_WEBHOOK_ALLOW: receiver.host },
  });
  await holdToDocument(server);
});
beforeEach(async () => {
  await setClock(START);
  acme = await newWorkspace(server);
  for (const feature of FEATURES) await post('/features', feature);
  for (const one of PACKAGES) await post('/packages', one);
});
afterAll(async () => {
  await server.stop();
  await smtp.stop();
  receiver.stop();
});

test('a check tells the limit, the usage and the reason, for each type of feature', async () => {
  await grant('basic');
  await use('ai.credits', 81);
  expect(await check('ai.credits', 19)).toMatchObject({
    ...{ allowed: true, unlimited: false, limit: 100, used: 81, remaining: 19, percentage: 81 },
    ...{ near_limit: true, reason: null, resets_at: '2024-02-29T10:00:00Z' },
  });
  expect(await check('ai.credits', 20)).toMatchObject({
    allowed: false,
    reason: expect.stringContaining('81 of 100'),
  });
  expect(await check('links', 1e9)).toMatchObject({
    allowed: true,
    unlimited: true,
    limit: null,
    remaining: null,
  });
  expect(await check('sso')).toMatchObject({ allowed: false, reason_code: 'not_entitled' });
  expect(await check('typo')).toMatchObject({ allowed: false, reason_code: 'unknown_feature' });
  expect(await check('seats', 1, 'customer_id=stranger')).toMatchObject({
    allowed: false,
    reason_code: 'not_entitled',
  });
  expect((await use('ai.credits', -1)).near_limit).toBe(false);

  const summary = await get('/summary?customer_id=c');
  expect(Object.keys(summary).sort()).toEqual(['ai', 'links', 'posts', 'team']);
  expect(summary.team).toMatchObject([
    { code: 'seats', limit: 2 },
    { code: 'sso', allowed: false },
  ]);
});

test('a base package replaces the one before and keeps the cycle; add-ons stack; an edit holds at once', async () => {
  const basic = await grant('basic');
  await use('ai.credits', 60);
  await grant('extra', { external_id: 'order-1' });
  const second = await grant('extra', { external_id: 'order-2' });
  expect([(await grant('extra', { external_id: 'order-2' })).id, (await check('ai.credits')).limit]).toEqual([
    second.id,
    200,
  ]);

  await setClock('2024-02-10');
  await grant('pro');
  expect(await check('ai.credits')).toMatchObject({
    limit: 600,
    used: 60,
    resets_at: '2024-02-29T10:00:00Z',
  });
  expect([
    (await get(`/${basic.id}`)).status,
    (await check('sso')).allowed,
    (await check('seats')).unlimited,
  ]).toEqual(['cancelled', true, true]);
  await acme.put('/api/entitlements/packages/pro', { features: { 'ai.credits': 0, sso: false } });
  expect([
    (await check('ai.credits')).limit,
    (await check('sso')).allowed,
    (await check('seats')).unlimited,
  ]).toEqual([100, false, true]);
});

test('children draw on the pool of their parent', async () => {
  await grant('basic');
  await post('/features', { code: 'ai.images.large', parent: 'ai.images' });
  await use('ai.images', 30);
  await use('ai.images.large', 30);
  await use('ai.credits', 30);
  expect(await check('ai.images', 11)).toMatchObject({
    allowed: false,
    used: 90,
    limit: 100,
    pool: 'ai.credits',
  });
  await boost('ai.images', { limit_value: 1 });
  expect((await check('ai.credits', 11)).allowed).toBe(true);
});

test('usage resets monthly from an anchor on the 31st', async () => {
  await grant('basic');
  for (const reset of [
    '2024-02-29T10:00:00Z',
    '2024-03-31T10:00:00Z',
    '2024-04-30T10:00:00Z',
    '2024-05-31T10:00:00Z',
  ]) {
    expect((await consume('ai.credits', 100)).body).toMatchObject({ used: 100, resets_at: reset });
    await setClock(new Date(Date.parse(reset) - 1));
    expect((await consume('ai.credits', 1)).status).toBe(403);
    await setClock(reset);
  }
});

test('a rolling window counts what a sum over the records would', async () => {
  await acme.put('/api/entitlements/packages/basic', { features: { posts: 25 } });
  await grant('basic');
  const steps = fc.record({
    days: fc.constantFrom(0, 0, 1, 10, 15, 29, 30),
    quantity: fc.integer({ min: 1, max: 9 }),
  });
  const taken = [];
  let now = Date.parse(START);
  for (const { days, quantity } of fc.sample(steps, { seed: SEED, numRuns: 60 })) {
    await setClock(new Date((now += days * DAY_MS)));
    const used = taken.filter(({ at }) => at > now - 30 * DAY_MS).reduce((sum, one) => sum + one.quantity, 0);
    const fits = used + quantity <= 25;
    if (fits) taken.push({ at: now, quantity });
    expect((await consume('posts', quantity)).body).toMatchObject({
      allowed: fits,
      used: fits ? used + quantity : used,
    });
  }
  expect(taken.length).toBeLessThan(60);
});

test('giving back frees a seat, and can never bank more than was used', async () => {
  await grant('basic');
  await use('seats', 2);
  await setClock('2025-01-01');
  expect((await consume('seats', 1)).body).toMatchObject({
    code: 'limit_exceeded',
    allowed: false,
    used: 2,
    limit: 2,
  });
  expect([
    (await use('seats', -1)).used,
    (await consume('seats', 1)).status,
    (await use('seats', -9)).used,
  ]).toEqual([1, 200, 0]);
  expect((await consume('seats', 3)).status).toBe(403);

  await use('posts', 10);
  await setClock('2025-01-20');
  await use('posts', -10);
  await setClock('2025-02-05');
  expect(await check('posts', 11)).toMatchObject({ allowed: false, used: 0 });
});

test('the same id counts once, also when the limit is reached and when it arrives many times at once', async () => {
  await grant('basic');
  const answers = await Promise.all(Array.from({ length: 20 }, () => consume('seats', 2, { id: 'a' })));
  expect([
    answers.filter(({ status }) => status === 200).length,
    answers.filter(({ body }) => !body.duplicate).length,
  ]).toEqual([20, 1]);
  expect([
    (await consume('seats', 1, { id: 'a' })).status,
    (await consume('seats', 1, { id: 'b' })).status,
  ]).toEqual([409, 403]);
  await use('seats', -1, { id: 'free' });
  expect(await use('seats', -1, { id: 'free' })).toMatchObject({ used: 1, duplicate: true });
  expect((await consume('seats', 1, { id: 'b' })).body).toMatchObject({ allowed: true, used: 2 });
  expect((await get('/usage?customer_id=c')).result.list.map(({ id }) => id).sort()).toEqual([
    'a',
    'b',
    'free',
  ]);
});

test('a grant is suspended, expires, is renewed and is cancelled', async () => {
  const { id } = await grant('basic', { expires_at: '2024-02-29T10:00:00Z' });
  await boost('seats', { limit_value: 5, duration_type: 'permanent' });
  const state = async () => [
    (await get(`/${id}`)).status,
    (await check('seats')).reason_code ?? (await check('seats')).limit,
  ];
  await post(`/${id}/suspend`, { reason: 'Unpaid' });
  expect(await state()).toEqual(['suspended', 'suspended']);
  await post(`/${id}/unsuspend`);
  expect((await post(`/${id}/renew`)).expires_at).toBe('2024-03-31T10:00:00.000Z');
  await setClock('2024-03-31T10:00:00Z');
  expect(await state()).toEqual(['expired', 5]);
  await post(`/${id}/renew`, { expires_at: '2025-01-01' });
  expect(await state()).toEqual(['active', 7]);
  await post(`/${id}/cancel`);
  expect([
    await state(),
    (await attempt('POST', `/${id}/renew`)).status,
    (await attempt('POST', `/${id}/unsuspend`)).status,
  ]).toEqual([['cancelled', 5], 409, 409]);
  expect((await get('/history?customer_id=c')).result.list.map(({ action }) => action).reverse()).toEqual([
    ...['package.granted', 'boost.activated', 'package.suspended', 'package.unsuspended'],
    ...['package.renewed', 'package.expired', 'package.renewed', 'package.cancelled'],
  ]);
});

test('reactivating a customer does not revive what was suspended on its own', async () => {
  const [base, addOn] = [await grant('basic'), await grant('extra')];
  await post(`/${addOn.id}/suspend`);
  await post('/customers/c/suspend');
  expect([(await get(`/${base.id}`)).status, (await consume('links', 1)).body.code]).toEqual([
    'suspended',
    'suspended',
  ]);
  await post('/customers/c/reactivate');
  expect((await check('ai.credits')).limit).toBe(100);
});

test('boosts of each type end when their duration says', async () => {
  await grant('basic');
  await boost('ai.credits', { boost_type: 'add_limit', limit_value: 25, duration_type: 'cycle_bound' });
  await boost('seats', { boost_type: 'unlimited', duration_type: 'duration', expires_at: '2024-02-05' });
  const forever = await boost('sso', { boost_type: 'enable', duration_type: 'permanent' });
  const stateAt = async (now) => {
    await setClock(now);
    return [(await check('ai.credits')).limit, (await check('seats')).limit, (await check('sso')).allowed];
  };
  expect(await stateAt('2024-02-04T23:59:59Z')).toEqual([125, null, true]);
  expect(await stateAt('2024-02-29T09:59:59Z')).toEqual([125, 2, true]);
  expect(await stateAt('2024-02-29T10:00:00Z')).toEqual([100, 2, true]);
  await acme.delete(`/api/entitlements/boosts/${forever.id}`);
  expect((await get('/boosts?customer_id=c')).result.list.map(({ status }) => status)).toEqual([
    'cancelled',
    'expired',
    'expired',
  ]);
});

test("a namespace draws on its own packages, else its customer's pool, else its owner's tier", async () => {
  await grant('basic');
  await post('', { user_id: 'u', package_code: 'pro' });
  for (const id of ['n1', 'n2', 'n3']) await post('/namespaces', { id, customer_id: 'c', user_id: 'u' });
  await post('', { namespace_id: 'n1', package_code: 'extra' });
  const consumeIn = async (namespace_id, feature, quantity) => {
    const { status, body } = await attempt('POST', '/consume', { namespace_id, feature, quantity });
    return [status, body.level, body.used];
  };
  expect(await consumeIn('n1', 'ai.credits', 50)).toEqual([200, 'namespace', 50]);
  expect(await consumeIn('n1', 'ai.credits', 1)).toEqual([403, 'namespace', 50]);
  expect(await consumeIn('n2', 'ai.credits', 70)).toEqual([200, 'customer', 70]);
  expect(await consumeIn('n3', 'ai.credits', 31)).toEqual([403, 'customer', 70]);
  expect(await consumeIn('n3', 'sso', 1)).toEqual([200, 'user', 1]);
  expect([(await check('ai.credits')).used, (await consumeIn('nowhere', 'sso', 1))[0]]).toEqual([70, 404]);
  await post('/customers/c/suspend');
  expect([
    (await check('ai.credits', 0, 'namespace_id=n1')).reason_code,
    (await consumeIn('n3', 'sso', 1))[0],
  ]).toEqual(['suspended', 403]);
});

test("a boost never hides the larger limit above it, and a cycle's boost ends with its base package", async () => {
  const { id } = await grant('pro');
  await post('/namespaces', { id: 'n', customer_id: 'c' });
  const more = { feature: 'ai.credits', limit_value: 5, duration_type: 'cycle_bound' };
  expect((await attempt('POST', '/boosts', { namespace_id: 'n', ...more })).status).toBe(400);
  await boost('ai.credits', more);
  expect((await check('ai.credits', 1, 'namespace_id=n')).limit).toBe(505);
  await post(`/${id}/cancel`);
  expect((await check('ai.credits')).allowed).toBe(false);
});

test('alerts come once each per period, by mail and webhook, and all five events match their samples', async () => {
  const events = ['limit_warning', 'limit_reached', 'package_changed', 'boost_activated', 'boost_expired'];
  await acme.post('/integrations/webhooks', { url: `${receiver.url}/five`, events });
  await acme.load('customers', { id: 'c', email: 'customer@example.com' });
  await grant('basic');
  await boost('seats', { limit_value: 1 });
  await setClock(START);
  for (const quantity of [79, 1, 5, -30, 30, 15, 5]) await use('ai.credits', quantity);
  await setClock('2024-03-01');
  await acme.put('/api/entitlements/customers/c', { email: 'billing@example.com' });
  await use('ai.credits', 80);
  await setClock('2024-03-01');

  const received = receiver.events('/five');
  expect(received.map(({ event, data }) => [event, data.threshold, data.used])).toEqual([
    ['package_changed', undefined, undefined],
    ['boost_activated', undefined, undefined],
    ['limit_warning', 80, 80],
    ['limit_warning', 90, 100],
    ['limit_reached', 100, 100],
    ['boost_expired', undefined, undefined],
    ['limit_warning', 80, 80],
  ]);
  for (const { type, data } of received)
    expect(Object.keys(data).sort()).toEqual(
      Object.keys((await acme.get(`/integrations/sample/${type}`)).data).sort(),
    );
  const subjects = (address) => smtp.to(address).map(({ subject }) => subject);
  expect(subjects('customer@example.com')).toEqual(
    [80, 90, 100].map((percent) => `AI credits: ${percent}% of the limit is used`),
  );
  expect(subjects('billing@example.com')).toHaveLength(1);
});

test.each([
  ['POST', '/features', { code: 'x', type: 'limit', reset_type: 'rolling' }, 400, 'rolling_window_days'],
  ['POST', '/features', { code: 'x', parent: 'nothing' }, 400, '"nothing" is not a feature'],
  ['PUT', '/features/ai.credits', { parent: 'ai.images' }, 400, 'own ancestor'],
  ['PUT', '/features/seats', { type: 'boolean' }, 409, 'gives seats'],
  ['DELETE', '/features/ai.credits', undefined, 409, 'ai.images draws on it'],
  ['POST', '/packages', { code: 'x', features: { nothing: 1 } }, 400, '"nothing"'],
  ['POST', '/packages', { code: 'x', features: { seats: 1.5 } }, 400, '"seats" must be a whole number'],
  ['POST', '/packages', { code: 'x', features: { 'ai.images': 5 } }, 400, 'pool of ai.credits'],
  ['POST', '', { customer_id: 'c', package_code: 'nothing' }, 404, 'no package "nothing"'],
  ['POST', '', { package_code: 'pro' }, 400, 'customer_id is required'],
  ['POST', '', { customer_id: 'c', package_code: 'pro', expires_at: '2020-01-01' }, 400, 'in the future'],
  ['POST', '/boosts', { customer_id: 'c', feature: 'seats' }, 400, 'limit_value is required'],
  [
    'POST',
    '/boosts',
    { customer_id: 'c', feature: 'sso', boost_type: 'enable', duration_type: 'duration' },
    400,
    'expires_at',
  ],
  ['POST', '/consume', { customer_id: 'c', feature: 'seats', quantity: -1 }, 400, 'between 1 and'],
  ['POST', '/usage', { customer_id: 'c', feature: 'nothing' }, 404, 'no feature "nothing"'],
  ['POST', '/usage', { customer_id: 'c', feature: 'seats', metadata: { a: '\0' } }, 400, 'NUL'],
])('%s %s %j is refused with its cause', async (method, path, body, status, cause) => {
  expect(await attempt(method, path, body)).toMatchObject({
    status,
    body: { message: expect.stringContaining(cause) },
  });
});
