import { browserTest } from '../support/browser';
import { clientFor } from '../support/client';
import { tablesContaining } from '../support/database';
import { holdToDocument } from '../support/documented';
import { NOW, startServer } from '../support/server';
import { startSmtp } from '../support/smtp';
import { join, newKey, newWorkspace, PASSWORD, sessionOf, tokenIn } from '../support/workspaces';

let server, smtp, stranger;
let minutes = 0;
const wait = (more) =>
  server.post('/test-clock', { now: new Date(Date.parse(NOW) + (minutes += more) * 60_000) });
const signIn = (email, password = PASSWORD, headers = {}) =>
  stranger.request('POST', '/auth/sign-in', { email, password }, headers);

beforeAll(async () => {
  smtp = await startSmtp();
  server = await startServer({ env: { SMTP_URL: smtp.url, RUNRATE_TRUST_PROXY: '127.0.0.1' } });
  stranger = clientFor(server.url, null);
  await holdToDocument(server);
});
afterAll(async () => {
  await server.stop();
  await smtp.stop();
});

test('the printed link makes the owner, once', async () => {
  const fields = {
    token: tokenIn(server.output.stdout),
    email: 'Olga@Example.com',
    password: PASSWORD,
    first_name: 'Olga',
  };
  expect(await stranger.status('POST', '/auth/setup', { ...fields, token: 'guess' })).toBe(400);
  expect(
    (await stranger.request('POST', '/auth/setup', { ...fields, password: 'short' })).body.message,
  ).toMatch('at least 12');

  const answer = await stranger.request('POST', '/auth/setup', fields);
  expect(answer.headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Strict/);
  const olga = sessionOf(server, answer);
  expect(await olga.get('/profile')).toMatchObject({
    email: 'olga@example.com',
    first_name: 'Olga',
    accounts: [{ name: 'Operator', role: 'owner' }],
    permissions: expect.arrayContaining(['workspaces.create', 'owners.manage']),
  });
  expect(
    (await stranger.request('POST', '/auth/setup', { ...fields, email: 'eve@example.com' })).body.code,
  ).toBe('invalid_token');
  for (const secret of [PASSWORD, fields.token, olga.cookie.split('=')[1]]) {
    expect(await tablesContaining(server, secret)).toEqual([]);
    expect(server.output.stderr).not.toContain(secret);
  }
});

test('an invitation arrives by mail, works once, and can be renewed, withdrawn or left to expire', async () => {
  const acme = await newWorkspace(server, { name: 'Acme\r\nBcc: eve@example.com' });
  const accept = (token) =>
    stranger.status('POST', '/auth/accept-invitation', { token, password: PASSWORD, last_name: 'Ash' });
  const invite = async (email) => {
    await acme.post('/account/team/invite', { email, role: 'admin' });
    return tokenIn((await smtp.take(email)).text);
  };
  const first = await invite('ann@example.com');
  expect(await acme.status('POST', '/account/team/invite', { email: 'ANN@example.com' })).toBe(409);
  await acme.post('/account/team/resend/ann@example.com');
  const mail = await smtp.take('ann@example.com');
  expect([mail.subject, mail.recipients]).toEqual([
    'Join Acme Bcc: eve@example.com on Runrate',
    ['ann@example.com'],
  ]);
  expect([await accept(first), await accept(tokenIn(mail.text)), await accept(tokenIn(mail.text))]).toEqual([
    400, 200, 400,
  ]);

  const [withdrawn, expired] = [await invite('bob@example.com'), await invite('cy@example.com')];
  await acme.delete('/account/team/invites/bob@example.com');
  await wait(7 * 24 * 60);
  expect([await accept(withdrawn), await accept(expired)]).toEqual([400, 400]);
  expect((await acme.get('/account/team')).result.list).toMatchObject([
    {
      email: 'ann@example.com',
      name: 'Ash',
      role: 'admin',
      status: 'active',
      last_login: expect.any(String),
    },
    { email: 'cy@example.com', status: 'pending', last_login: null },
  ]);
});

test('a person in several workspaces picks one', async () => {
  const [acme, bolt, other] = [
    await newWorkspace(server),
    await newWorkspace(server, { name: 'Bolt' }),
    await newWorkspace(server),
  ];
  const dee = await join(acme, smtp, 'dee@example.com', { role: 'admin' });
  expect((await dee.get('/account')).id).toBe(acme.id);

  await bolt.post('/account/team/invite', { email: 'dee@example.com' });
  const token = tokenIn((await smtp.take('dee@example.com')).text);
  // An invitation must not be a way to set the password of an existing account.
  expect(
    await stranger.status('POST', '/auth/accept-invitation', { token, password: 'some other password' }),
  ).toBe(401);
  await stranger.post('/auth/accept-invitation', { token, password: PASSWORD });

  const write = (id) =>
    dee.status('POST', '/settings', { grace_days: 3 }, id ? { 'x-workspace-id': id } : {});
  const picks = [null, acme.id, bolt.id, other.id, crypto.randomUUID(), 'nonsense'];
  expect(await Promise.all(picks.map(write))).toEqual([400, 200, 403, 403, 404, 404]);
  expect(await dee.get('/profile')).toMatchObject({
    workspace_id: null,
    accounts: [{ role: 'admin' }, { role: 'readonly' }],
  });

  await acme.delete(`/account/team/${dee.memberId}`);
  expect([await write(acme.id), await dee.status('GET', '/reports/summary')]).toEqual([403, 200]);
});

test('the last owner stays, even when two remove each other at once', async () => {
  const acme = await newWorkspace(server);
  const fay = await join(acme, smtp, 'fay@example.com', { role: 'owner' });
  await acme.post('/account/team/invite', { email: 'pending@example.com', role: 'owner' });
  expect((await acme.request('DELETE', `/account/team/${fay.memberId}`)).body.code).toBe('last_owner');
  expect(await fay.status('PUT', `/account/team/${fay.id}`, { role: 'admin' })).toBe(409);

  const gus = await join(acme, smtp, 'gus@example.com', { role: 'owner' });
  const admin = await newKey(acme, { role: 'admin' });
  expect([
    await admin.status('DELETE', `/account/team/${gus.memberId}`),
    await admin.status('PUT', `/account/team/${gus.memberId}`, { role: 'readonly' }),
    await admin.status('POST', '/account/team/invite', { email: 'new@example.com', role: 'owner' }),
  ]).toEqual([403, 403, 403]);
  const statuses = await Promise.all(
    [fay, gus].map(({ memberId }) => acme.status('DELETE', `/account/team/${memberId}`)),
  );
  expect(statuses.sort()).toEqual([200, 409]);
});

test('direct permissions add to a role, at once', async () => {
  const acme = await newWorkspace(server);
  const hal = await join(acme, smtp, 'hal@example.com');
  const addSource = () => hal.status('POST', '/data/data-sources', { name: 'Files', type: 'csv' });
  expect(await addSource()).toBe(403);
  await acme.put(`/account/team/${hal.memberId}`, { permissions: ['data_sources.write', 'team.update'] });
  expect(await addSource()).toBe(201);
  expect(await hal.status('PUT', `/account/team/${hal.memberId}`, { role: 'admin' })).toBe(403);
  expect(await hal.status('PUT', `/account/team/${hal.memberId}`, { permissions: ['data_sources.*'] })).toBe(
    403,
  );
});

test('guesses are throttled, also in parallel, and one address cannot lock out another', async () => {
  const acme = await newWorkspace(server);
  await join(acme, smtp, 'ivy@example.com');
  const guesses = await Promise.all(
    Array.from({ length: 8 }, (_, guess) => signIn('ivy@example.com', `guess ${guess}`)),
  );
  expect(guesses.map(({ status }) => status).sort()).toEqual([401, 401, 401, 401, 401, 429, 429, 429]);
  const refused = await signIn('ivy@example.com');
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([429, '900']);
  expect((await signIn('ivy@example.com', PASSWORD, { 'x-forwarded-for': '192.0.2.7' })).status).toBe(200);
  await wait(15);
  expect((await signIn('ivy@example.com')).status).toBe(200);
  expect((await signIn('nobody@example.com')).body).toEqual(
    guesses.find(({ status }) => status === 401).body,
  );

  const { list } = (await acme.get('/account/activity?resource_type=auth')).result;
  expect(list.map(({ action }) => action)).toEqual([
    'auth.sign_in',
    'auth.sign_in',
    ...Array(5).fill('auth.sign_in_failed'),
    'auth.sign_in',
  ]);
  expect(list[1]).toMatchObject({
    actor: { type: 'person', name: 'ivy@example.com' },
    ip_address: '192.0.2.7',
  });
});

test('a reset link works once and for an hour, and ends all sessions', async () => {
  const jo = await join(await newWorkspace(server), smtp, 'jo@example.com');
  const ask = (email) => stranger.post('/auth/forgot-password', { email });
  const reset = (token) =>
    stranger.status('POST', '/auth/reset-password', { token, password: 'a brand new password' });
  expect(await ask('jo@example.com')).toEqual(await ask('nobody@example.com'));
  const stale = tokenIn((await smtp.take('jo@example.com')).text);
  await wait(60);
  expect(await reset(stale)).toBe(400);
  await ask('jo@example.com');
  const fresh = tokenIn((await smtp.take('jo@example.com')).text);
  expect([await reset(fresh), await reset(fresh), await jo.status('GET', '/profile')]).toEqual([
    200, 400, 401,
  ]);
  expect([
    (await signIn('jo@example.com')).status,
    (await signIn('jo@example.com', 'a brand new password')).status,
  ]).toEqual([401, 200]);
  expect(smtp.to('nobody@example.com')).toEqual([]);
});

test('sessions end on request, on a change of password, and after 30 days', async () => {
  const first = await join(await newWorkspace(server), smtp, 'kim@example.com');
  const [second, third, fourth] = (await Promise.all([1, 2, 3].map(() => signIn('kim@example.com')))).map(
    (answer) => sessionOf(server, answer),
  );
  const alive = () =>
    Promise.all(
      [first, second, third, fourth].map(async (one) => (await one.status('GET', '/profile')) === 200),
    );
  await second.post('/auth/sign-out');
  await first.delete(
    `/profile/sessions/${(await third.get('/profile/sessions')).result.list.find(({ current }) => current).id}`,
  );
  expect(await alive()).toEqual([true, false, false, true]);
  expect(
    await first.status('PUT', '/profile/password', { current_password: 'wrong', password: `${PASSWORD}!` }),
  ).toBe(401);
  await first.put('/profile/password', { current_password: PASSWORD, password: `${PASSWORD}!` });
  expect(await alive()).toEqual([true, false, false, false]);
  await wait(30 * 24 * 60);
  expect(await alive()).toEqual([false, false, false, false]);
});

test("a cookie is no use in another site's request", async () => {
  const lee = await join(await newWorkspace(server), smtp, 'lee@example.com', { role: 'admin' });
  const from = [
    { origin: 'https://evil.test' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site', origin: 'http://127.0.0.1:1' },
    { 'sec-fetch-site': 'same-origin' },
    { origin: server.url },
  ];
  expect(await Promise.all(from.map((headers) => lee.status('POST', '/settings', {}, headers)))).toEqual([
    403, 403, 403, 403, 200, 200,
  ]);
  expect((await signIn('lee@example.com', PASSWORD, from[0])).body.code).toBe('cross_site_request');
});

browserTest(
  'a mailed link opens a page on which one joins, and scripts cannot read the cookie',
  async (page) => {
    const acme = await newWorkspace(server, { owner_email: 'nat@example.com' });
    await page.goto(/http\S+/.exec((await smtp.take('nat@example.com')).text)[0]);
    await page.getByLabel('First name').fill('Nat');
    await page.getByLabel('Your password').fill(PASSWORD);
    await page.getByRole('button', { name: 'Join' }).click();
    await page.getByRole('link', { name: 'nat@example.com' }).waitFor();
    const rename = `fetch('/account', { method: 'PUT', body: '{"name": "Renamed"}' }).then(({ status }) => [status, document.cookie])`;
    expect([await page.evaluate(rename), (await acme.get('/account')).name]).toEqual([[200, ''], 'Renamed']);
  },
);

test('mail that the server refuses is sent later, and its link is stored only encrypted', async () => {
  smtp.state.isRefusing = true;
  await (await newWorkspace(server)).post('/account/team/invite', { email: 'mo@example.com' });
  await wait(0);
  expect([smtp.state.refusals, await tablesContaining(server, 'accept-invitation#')]).toEqual([1, []]);
  smtp.state.isRefusing = false;
  await wait(1);
  expect(smtp.to('mo@example.com')).toHaveLength(1);
});
