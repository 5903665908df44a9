import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { clientFor } from '../support/client';
import { eventually, sql } from '../support/database';
import { holdToDocument } from '../support/documented';
import { Fleet, startPostgres } from '../support/fleet';
import { startReceiver } from '../support/receiver';
import { customers } from '../support/stories';
import { newKey, newWorkspace, PASSWORD, sessionOf, tokenIn } from '../support/workspaces';

// Separate processes with separate data directories, so that whatever is shared goes through the database.
let postgres, fleet, server, secondGateway, ingestion, receiver;

beforeAll(async () => {
  [postgres, receiver] = [await startPostgres(), await startReceiver()];
  fleet = new Fleet({ DATABASE_URL: await postgres.newDatabase(), RUNRATE_WEBHOOK_ALLOW: receiver.host });
  [server, secondGateway, ingestion] = await fleet.startAll('gateway', 'gateway', 'ingestion', 'projector');
  await holdToDocument(server);
});
afterAll(async () => {
  await fleet.stop();
  await postgres.stop();
  receiver.stop();
});

const everywhere = (key) =>
  Promise.all(
    [server, secondGateway, ingestion].map(({ url }) => clientFor(url, key).status('GET', '/settings')),
  );

test('a key is shown once, listed masked, and renamed, rotated and revoked at once on every copy', async () => {
  const acme = await newWorkspace(server);
  const { id, key } = await acme.post('/account/api-keys', { name: 'CI', role: 'readonly' });
  const listed = async (query = '') =>
    (await acme.get(`/account/api-keys${query}`)).result.list.find((one) => one.id === id);
  expect(await listed()).toMatchObject({
    name: 'CI',
    masked_key: `${key.slice(0, 8)}****`,
    access_level: 'readonly',
    last_used: null,
  });
  expect(await everywhere(key)).toEqual([200, 200, 200]);
  await acme.put(`/account/api-keys/${id}`, { name: 'Renamed' });
  expect(await listed()).toMatchObject({ name: 'Renamed', last_used: '2025-06-15T12:00:00.000Z' });
  expect(JSON.stringify(await listed())).not.toMatch(/[\da-f]{40}/);

  const rotated = (await acme.post(`/account/api-keys/${id}/rotate`)).key;
  expect([await everywhere(key), await everywhere(rotated)]).toEqual([
    [401, 401, 401],
    [200, 200, 200],
  ]);
  await acme.delete(`/account/api-keys/${id}`);
  expect(await everywhere(rotated)).toEqual([401, 401, 401]);
  expect([await listed(), (await listed('?include_revoked=true')).revoked_at]).toEqual([
    undefined,
    '2025-06-15T12:00:00.000Z',
  ]);
});

test('nobody can grant more than they hold', async () => {
  const acme = await newWorkspace(server);
  const ownerKeyId = (await acme.get('/profile')).id;
  const admin = await newKey(acme, { role: 'admin' });
  const narrow = await newKey(acme, { role: 'admin', scopes: ['api_keys.*', 'roles.write', 'reports.read'] });
  const make = (client, fields) => client.status('POST', '/account/api-keys', { name: 'New', ...fields });
  expect({
    ownerByAdmin: await make(admin, { role: 'owner' }),
    narrowOwnerByAdmin: await make(admin, { role: 'owner', scopes: ['reports.read'] }),
    rotateOwners: await admin.status('POST', `/account/api-keys/${ownerKeyId}/rotate`),
    revokeOwners: await admin.status('DELETE', `/account/api-keys/${ownerKeyId}`),
    unscoped: await make(narrow, { role: 'readonly' }),
    otherScope: await make(narrow, { scopes: ['customers.read'] }),
    rotateWider: await narrow.status('POST', `/account/api-keys/${admin.id}/rotate`),
    widerRole: await narrow.status('POST', '/account/roles', { name: 'wide', permissions: ['invoices.*'] }),
    operatorsRole: await acme.status('POST', '/account/roles', {
      name: 'op',
      permissions: ['workspaces.create'],
    }),
    workspace: await acme.status('POST', '/workspaces', { name: 'Mine' }),
    ownScope: await make(narrow, { scopes: ['reports.read'] }),
    unknownScope: await make(acme, { scopes: ['reports.raed'] }),
    unknownRole: await make(acme, { role: 'wizard' }),
  }).toEqual({
    ...{ ownerByAdmin: 403, narrowOwnerByAdmin: 403, rotateOwners: 403, revokeOwners: 403, unscoped: 403 },
    ...{ otherScope: 403, rotateWider: 403, widerRole: 403, operatorsRole: 403, workspace: 403 },
    ...{ ownScope: 201, unknownScope: 400, unknownRole: 400 },
  });
});

test('a custom role holds what it lists, and changes at once', async () => {
  const acme = await newWorkspace(server);
  await acme.post('/account/roles', { name: 'importer', permissions: ['customers.write'] });
  const importer = await newKey(acme, { role: 'importer' });
  expect((await importer.get('/profile')).permissions).toEqual(['customers.write', 'profile.read']);
  const tries = async () => [
    await importer.status('POST', '/data/customers', customers('a')),
    await importer.status('GET', '/reports/mrr'),
  ];
  expect(await tries()).toEqual([200, 403]);
  await acme.put('/account/roles/importer', { permissions: ['reports.*'] });
  expect(await tries()).toEqual([403, 200]);
  expect([
    await acme.status('DELETE', '/account/roles/importer'),
    await acme.status('PUT', '/account/roles/admin', {}),
  ]).toEqual([409, 409]);
  await acme.delete(`/account/api-keys/${importer.id}`);
  await acme.delete('/account/roles/importer');
  expect((await acme.get('/account/roles')).result.list.map(({ name }) => name)).toEqual([
    'readonly',
    'admin',
    'owner',
  ]);
});

test('changes and exports are logged once, with their caller, also through a gateway that forwards', async () => {
  const acme = await newWorkspace(server);
  const keyId = (await acme.get('/profile')).id;
  const script = clientFor(server.url, acme.key, {
    'user-agent': 'script/1',
    'x-forwarded-for': '192.0.2.1',
  });
  await script.load('customers', [{ id: 'a', name: 'Private Name' }]);
  await script.load('customers', customers('b', 'c'));
  await script.put('/data/customers/a', { name: 'Another Private Name' });
  await script.request('DELETE', '/data/customers/missing');
  await script.get('/reports/mrr');
  await script.get('/reports/mrr?format=csv');
  await script.get('/exports/customers.csv');
  const made = await script.post('/account/api-keys', { name: 'CI', role: 'admin' });

  const { list } = (await acme.get('/account/activity')).result;
  expect(list.map(({ action, route, resource_id }) => [action, route, resource_id]).reverse()).toEqual([
    ['customers.write', '/data/customers', 'a'],
    ['customers.write', '/data/customers', null],
    ['customers.write', '/data/customers/:id', 'a'],
    ['exports.create', '/reports/mrr', null],
    ['exports.create', '/exports/customers.csv', null],
    ['api_keys.create', '/account/api-keys', made.id],
  ]);
  for (const entry of list)
    expect(entry).toMatchObject({
      api_key_id: keyId,
      actor: { name: 'First key' },
      ip_address: '127.0.0.1',
      user_agent: 'script/1',
    });
  expect([list[0].metadata, list[4].metadata.counts.inserted]).toEqual([
    { fields: ['name', 'role'], role: 'admin' },
    2,
  ]);
  expect(JSON.stringify(list)).not.toMatch(new RegExp(`Private|${made.key}`));
  expect((await acme.get('/account/activity?resource_id=a&limit=1&offset=1')).result).toMatchObject({
    count: 2,
    list: [list[5]],
  });
  expect((await acme.get('/account/activity?since=2025-06-16')).result.count).toBe(0);
  for (const change of ['DELETE FROM activity', `UPDATE activity SET action = ''`, 'TRUNCATE activity'])
    await expect(sql(server, change)).rejects.toThrow('append-only');
});

test('the operator enters a workspace only by saying why, and both logs show it', async () => {
  const acme = await newWorkspace(server);
  const headers = { 'x-workspace-id': acme.id, 'x-operator-access': 'Ticket 12' };
  const operator = clientFor(server.url, server.key, headers);
  await operator.load('customers', customers('a'));
  expect((await operator.get('/data/customers')).result.count).toBe(1);
  const others = [await newKey(server, { role: 'admin' }), await newWorkspace(server)];
  expect(
    await Promise.all(others.map((other) => other.status('GET', '/settings', undefined, headers))),
  ).toEqual([403, 403]);
  expect(await operator.status('POST', '/workspaces', { name: 'From within' })).toBe(403);
  for (const reader of [acme, server]) {
    const { list } = (await reader.get('/account/activity?action=workspaces.enter')).result;
    expect(list.map(({ metadata, resource_id }) => [metadata.action, metadata.reason, resource_id])).toEqual([
      ['customers.read', 'Ticket 12', acme.id],
      ['customers.write', 'Ticket 12', acme.id],
    ]);
  }
});

test('with no SMTP server, mail goes to the data directory; the session then works on forwarded routes', async () => {
  await newWorkspace(server, { owner_email: 'nia@example.com' });
  const text = await eventually(() => {
    const sender = [server, secondGateway].find(({ output }) =>
      output.stderr.includes('No SMTP server is set'),
    );
    const directory = path.join(sender.dataDir, 'mail');
    return readFileSync(
      path.join(
        directory,
        readdirSync(directory).find((name) => name.endsWith('.txt')),
      ),
      'utf8',
    );
  });
  const answer = await clientFor(secondGateway.url, null).request('POST', '/auth/accept-invitation', {
    token: tokenIn(text),
    password: PASSWORD,
  });
  expect(await sessionOf(server, answer).load('customers', customers('a'))).toEqual(['inserted']);
});

test('two gateways deliver each event once between them', async () => {
  const acme = await newWorkspace(server);
  await acme.post('/integrations/webhooks', {
    url: `${receiver.url}/shared`,
    event_type: 'customer.created',
  });
  const ids = Array.from({ length: 150 }, (_, index) => `c${String(index).padStart(3, '0')}`);
  for (let first = 0; first < ids.length; first += 10)
    await acme.load('customers', customers(...ids.slice(first, first + 10)));
  await eventually(async () =>
    expect((await acme.get('/integrations/deliveries?status=delivered')).result.count).toBe(150),
  );
  expect(
    receiver
      .events('/shared')
      .map(({ data }) => data.id)
      .sort(),
  ).toEqual(ids);
});

test('answers carry security headers, streamed ones too', async () => {
  for (const route of ['/docs', '/nowhere', '/exports/customers.csv']) {
    expect(Object.fromEntries((await server.request('GET', route)).headers)).toMatchObject({
      'content-security-policy': expect.stringContaining("default-src 'self'"),
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'DENY',
      'cache-control': 'no-store',
    });
  }
});

test('a key expires, and so do the keys that it makes', async () => {
  const acme = await newWorkspace(server);
  expect(await acme.status('POST', '/account/api-keys', { name: 'Past', expires_at: '2025-06-15' })).toBe(
    400,
  );
  const brief = await newKey(acme, { role: 'admin', expires_at: '2025-06-16' });
  const child = await newKey(brief, {});
  expect(await brief.status('POST', '/account/api-keys', { name: 'Longer', expires_at: '2025-06-17' })).toBe(
    403,
  );
  await server.post('/test-clock', { now: '2025-06-16' });
  expect([
    (await brief.request('GET', '/profile')).body.message,
    await child.status('GET', '/profile'),
  ]).toEqual(['The API key has expired', 401]);
});
