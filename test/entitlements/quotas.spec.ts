import { clientFor } from '../support/client';
import { holdToDocument } from '../support/documented';
import { Fleet, startPostgres } from '../support/fleet';
import { NOW } from '../support/server';
import { startSmtp } from '../support/smtp';
import { join, newWorkspace } from '../support/workspaces';

let postgres, fleet, server, secondGateway, smtp;

beforeAll(async () => {
  [postgres, smtp] = [await startPostgres(), await startSmtp()];
  fleet = new Fleet({ DATABASE_URL: await postgres.newDatabase(), SMTP_URL: smtp.url });
  [server, secondGateway] = await fleet.startAll('gateway', 'gateway', 'ingestion', 'projector');
  await holdToDocument(server);
});
beforeEach(() => setClock(NOW));
afterAll(async () => {
  await fleet.stop();
  await postgres.stop();
  await smtp.stop();
});

const setClock = (now) => server.post('/test-clock', { now });
const usageOf = async (workspace) => (await workspace.get('/account/usage')).usage;

/** Sends the calls at once, half of them to each gateway, and counts the answers by status. */
async function race(count, key, call) {
  const clients = [server, secondGateway].map(({ url }) => clientFor(url, key));
  const statuses = await Promise.all(
    Array.from({ length: count }, (_, index) => call(clients[index % 2], index)),
  );
  return statuses.reduce((counts, status) => ({ ...counts, [status]: (counts[status] ?? 0) + 1 }), {});
}

async function workspaceWith(features) {
  const code = `custom-${crypto.randomUUID()}`;
  await server.post('/api/entitlements/packages', { code, is_base_package: true, features });
  return newWorkspace(server, { package: code });
}

test('200 concurrent calls over two gateways against a limit of 50 admit exactly 50', async () => {
  const acme = await newWorkspace(server);
  await acme.post('/api/entitlements/features', { code: 'jobs', type: 'limit', reset_type: 'monthly' });
  await acme.post('/api/entitlements/packages', { code: 'fifty', features: { jobs: 50 } });
  for (const customer_id of ['a', 'b', 'c']) {
    await acme.post('/api/entitlements', { customer_id, package_code: 'fifty' });
    const consume = (client, index) =>
      client.status('POST', '/api/entitlements/consume', { id: `${index}`, customer_id, feature: 'jobs' });
    expect(await race(200, acme.key, consume)).toEqual({ 200: 50, 403: 150 });
    expect((await acme.get(`/api/entitlements/usage?customer_id=${customer_id}`)).result.count).toBe(50);
  }
});

test("the same holds for Runrate's own quota, which resets from the workspace's anchor", async () => {
  await setClock('2024-01-31T10:00:00Z');
  const acme = await workspaceWith({ api_calls: 50 });
  expect(
    await race(200, acme.key, (client, index) => client.status('GET', index % 3 ? '/settings' : '/plans')),
  ).toEqual({ 200: 50, 429: 150 });
  for (const path of ['/settings', '/plans']) {
    const { headers, body } = await acme.request('GET', path);
    expect(body).toMatchObject({
      code: 'quota_exceeded',
      limit: 50,
      usage: 50,
      resets_at: '2024-02-29T10:00:00Z',
    });
    expect(headers.get('retry-after')).toBe(String(29 * 86_400));
  }
  await setClock('2024-02-29T10:00:00Z');
  await acme.get('/settings');
  expect((await usageOf(acme)).api_calls).toMatchObject({
    used: 1,
    remaining: 49,
    resets_at: '2024-03-31T10:00:00.000Z',
  });
});

test('the packages have their limits, unlimited is the default, and the operator has none', async () => {
  const limits = async (workspace) => Object.values(await usageOf(workspace)).map(({ limit }) => limit);
  const rates = [300, 30, 100, 100, 50];
  expect(await limits(await newWorkspace(server, { package: 'free' }))).toEqual([
    1e3,
    100,
    3,
    5,
    10,
    ...rates,
  ]);
  expect(await limits(await newWorkspace(server, { package: 'starter' }))).toEqual([
    1e4,
    1e3,
    10,
    25,
    100,
    ...rates,
  ]);
  expect(await limits(await newWorkspace(server, { package: 'professional' }))).toEqual([
    1e5,
    1e4,
    50,
    100,
    1e3,
    ...rates,
  ]);
  expect(await limits(await newWorkspace(server, { package: 'enterprise' }))).toEqual([
    1e6,
    1e5,
    500,
    1e3,
    1e4,
    ...rates,
  ]);
  for (const workspace of [await newWorkspace(server), server])
    expect(await limits(workspace)).toEqual(Array(10).fill(null));
  expect((await server.request('POST', '/workspaces', { name: 'X', package: 'gold' })).body.message).toMatch(
    'free, ',
  );
});

test('rate limits are per minute and per kind, shared by the gateways, and a refusal costs no quota', async () => {
  const acme = await newWorkspace(server, { package: 'free' });
  expect(await race(40, acme.key, (client) => client.status('GET', '/reports/summary'))).toEqual({
    200: 30,
    429: 10,
  });
  expect(await race(55, acme.key, (client) => client.status('DELETE', '/data/customers/none'))).toEqual({
    404: 50,
    429: 5,
  });
  await setClock('2025-06-15T12:00:45Z');
  const { headers, body } = await acme.request('GET', '/reports/mrr');
  expect([headers.get('retry-after'), body]).toMatchObject([
    '15',
    { code: 'rate_limited', limit: 30, resets_at: '2025-06-15T12:01:00Z' },
  ]);
  expect(await acme.status('GET', '/customers')).toBe(200);
  await setClock('2025-06-15T12:01:00Z');
  expect([
    await acme.status('GET', '/reports/mrr?date=never'),
    await acme.status('GET', '/reports/mrr'),
  ]).toEqual([400, 200]);
  expect((await usageOf(acme)).api_calls.used).toBe(32);
});

test('exports count in either form, unless they fail', async () => {
  const acme = await workspaceWith({ exports: 2 });
  const paths = [
    '/exports/customers.csv?date=never',
    '/exports/customers.csv',
    '/reports/mrr?format=csv',
    '/customers?format=csv',
    '/reports/mrr',
  ];
  const statuses = [];
  for (const path of paths) statuses.push(await acme.status('GET', path));
  expect([statuses, (await usageOf(acme)).api_calls.used]).toEqual([[400, 200, 200, 429, 200], 3]);
});

test('members and data sources stop at their limit, and removing one makes room', async () => {
  const acme = await newWorkspace(server, { package: 'free' });
  const invite = (client, index) =>
    client.status('POST', '/account/team/invite', { email: `${index}@example.com` });
  const addSource = (client, index) =>
    client.status('POST', '/data/data-sources', { name: `${index}`, type: 'csv' });
  expect([await race(8, acme.key, invite), await race(8, acme.key, addSource)]).toEqual([
    { 201: 3, 429: 5 },
    { 201: 5, 429: 3 },
  ]);
  await acme.delete(`/account/team/${(await acme.get('/account/team')).result.list[0].id}`);
  await acme.delete(`/data/data-sources/${(await acme.get('/data/data-sources')).result[1].id}`);
  expect(await usageOf(acme)).toMatchObject({ users: { used: 2 }, projects: { used: 4 } });
  expect([await invite(acme, 9), await addSource(acme, 9)]).toEqual([201, 201]);
});

test('an import past the storage limit stores nothing, and a deletion makes room', async () => {
  const acme = await workspaceWith({ storage_mb: 1 });
  const custom_variables = Object.fromEntries(
    Array.from({ length: 100 }, (_, key) => [key, 'x'.repeat(2_000)]),
  );
  const large = (...ids) => ids.map((id) => ({ id, name: id, custom_variables }));
  await acme.load('customers', large('a', 'b', 'c', 'd'));
  expect((await acme.request('POST', '/data/customers', large('e', 'f'))).body).toMatchObject({
    feature: 'storage_mb',
    limit: 1,
    resets_at: null,
  });
  expect(await acme.load('customers', large('a', 'e'))).toEqual(['unchanged', 'inserted']);
  await acme.delete('/data/customers/a');
  expect(await acme.load('customers', large('f'))).toEqual(['inserted']);
});

test('the operator edits, boosts, suspends and cancels a workspace as any customer, and its owner is alerted', async () => {
  const acme = await workspaceWith({ api_calls: 2 });
  await join(acme, smtp, 'owner@example.com', { role: 'owner' });
  await acme.get('/settings');
  expect((await smtp.take('owner@example.com')).subject).toBe('API calls: 80% of the limit is used');
  const status = () => acme.status('GET', '/settings');
  expect(await status()).toBe(429);
  await server.post('/api/entitlements/boosts', {
    customer_id: acme.id,
    feature: 'api_calls',
    limit_value: 1,
  });
  expect([await status(), await status()]).toEqual([200, 429]);
  const [{ id, package_code }] = (await server.get(`/api/entitlements?customer_id=${acme.id}`)).result.list;
  await server.put(`/api/entitlements/packages/${package_code}`, { features: { api_calls: 100 } });
  expect(await status()).toBe(200);
  await server.post(`/api/entitlements/${id}/suspend`);
  expect([await status(), (await acme.get('/account/usage')).status]).toEqual([403, 'suspended']);
  await server.post(`/api/entitlements/${id}/cancel`);
  expect([await status(), (await acme.get('/account/usage')).package]).toEqual([200, 'free']);
});

test('a key that has used up the quota can still be found and revoked', async () => {
  const acme = await workspaceWith({ api_calls: 1 });
  const { id } = await acme.post('/account/api-keys', { name: 'Leaked', role: 'readonly' });
  expect([
    await acme.status('GET', '/settings'),
    await acme.status('GET', '/account/api-keys'),
    await acme.status('DELETE', `/account/api-keys/${id}`),
  ]).toEqual([429, 200, 200]);
});

test("the operator's own catalogue cannot replace or delete a quota by accident", async () => {
  const attempt = (method, path, body = undefined) => server.status(method, `/api/entitlements${path}`, body);
  expect([
    await attempt('POST', '/packages', { code: 'free', is_base_package: true, features: {} }),
    await attempt('POST', '/features', { code: 'api_calls', type: 'boolean' }),
    await attempt('DELETE', '/packages/enterprise'),
    await attempt('DELETE', '/features/exports'),
  ]).toEqual([201, 409, 409, 409]);
  expect((await server.get('/api/entitlements/packages/free')).features.api_calls).toBe(1000);
});
