import { request } from 'node:http';
import { once } from 'node:events';
import { json } from 'node:stream/consumers';
import { LIMITS } from '#domain/records';
import { sql } from '../support/database';
import { startServer } from '../support/server';
import { customers, invoice, PLANS } from '../support/stories';

let server;
beforeAll(async () => {
  server = await startServer();
  await server.load('plans', PLANS);
  await server.load('customers', customers('c'));
});
afterAll(() => server.stop());

const line = (id, more = {}) => invoice(id, 'c', '2025-06-01', 5_000, more);
const eventCount = async () => (await sql(server, 'SELECT sum(event_count) FROM log_heads'))[0].sum;

describe('bodies', () => {
  test('one record, an array, or a wrapped array; with or without /v1', async () => {
    expect(await server.load('invoices', line('one'))).toEqual(['inserted']);
    expect(await server.load('invoices', [line('one'), line('two')])).toEqual(['unchanged', 'inserted']);
    expect(await server.post('/v1/data/invoices', { invoices: [line('two', { amount_cents: 1 })] })).toEqual({
      result: [{ id: 'two', import_status: 'updated' }],
      counts: { inserted: 0, updated: 1, unchanged: 0, error: 0 },
      warnings: [],
    });
    expect(await server.load('invoices', [])).toEqual([]);
  });

  test('the other spelling of each field is the same record, and makes no event', async () => {
    const customer = { id: 's', email: 's@example.com' };
    const plan = { name: 'Spelled', currency: 'USD' };
    const rest = { id: 'spelled', customer_id: 's', type: 'subscription', plan_id: 'spelled' };
    await server.load('customers', {
      ...customer,
      created_date: '2025-01-01T00:00:00Z',
      custom_variables: { a: '1', b: 'x' },
      country: 'GB',
    });
    await server.load('plans', { ...plan, id: 'spelled', billing_freq: 'month', billing_freq_count: 3 });
    await server.load('invoices', {
      ...rest,
      date: '2025-01-01',
      amount_cents: 9,
      start_date: '2025-01-02',
      end_date: '2025-04-02',
      currency: 'usd',
    });
    const before = await eventCount();
    const outcomes = [
      await server.load('customers', {
        ...customer,
        created: '2025-01-01 00:00:00.000+00',
        metadata: { b: 'x', a: 1 },
        country: 'uk',
      }),
      await server.load('plans', { ...plan, external_id: 'spelled', interval: 'month', interval_count: 3 }),
      await server.load('invoices', {
        ...rest,
        invoice_date: '2025-01-01',
        amount: 9,
        period_start: '2025-01-02',
        period_end: '2025-04-02',
      }),
    ];
    expect(outcomes.flat()).toEqual(['unchanged', 'unchanged', 'unchanged']);
    expect(await eventCount()).toBe(before);
  });

  test('an id repeated in one request acts as in a later one', async () => {
    const rows = [line('twice'), line('twice'), line('twice', { amount_cents: 7 })];
    expect(await server.load('invoices', rows)).toEqual(['inserted', 'unchanged', 'updated']);
    expect((await server.get('/data/invoices/twice')).amount_cents).toBe(7);
  });

  test('one stored record among a thousand new ones is still found', async () => {
    await server.load('invoices', line('many-7'));
    const outcomes = await server.load(
      'invoices',
      Array.from({ length: 1_001 }, (_, index) => line(`many-${index}`)),
    );
    expect(outcomes).toEqual(Array(1_001).fill('inserted').with(7, 'unchanged'));
  });

  test('on_existing=keep only adds', async () => {
    const rows = [
      { id: 'c', name: 'c' },
      { id: 'added', name: 'added' },
    ];
    expect(await server.load('customers?on_existing=keep', rows)).toEqual(['unchanged', 'inserted']);
    expect((await server.get('/data/customers/c')).name).toBe('Customer c');
  });

  test('a field that is not stored is named', async () => {
    const { warnings } = await server.post('/data/invoices', line('typo', { end_dat: '2025-07-01' }));
    expect(warnings).toEqual([expect.stringContaining('"end_dat"')]);
  });

  test.each([
    ['a byte-order mark', (text) => Buffer.from(`\uFEFF${text}`), 'application/json'],
    ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'), 'application/json'],
    ["curl's default content type", (text) => text, 'application/x-www-form-urlencoded'],
  ])('JSON with %s', async (id, encode, type) => {
    await server.request('POST', '/data/customers', encode(JSON.stringify({ id, name: 'Zoë' })), {
      'content-type': type,
    });
    expect((await server.get(`/data/customers/${id}`)).name).toBe('Zoë');
  });

  test.each(['__proto__', 'constructor', `a/b?c#d%e "'\\ {x,y} NULL`, 'Ünï 😀', '界'.repeat(255)])(
    'the text %s stays text',
    async (text) => {
      await server.load('customers', { id: text, name: text, custom_variables: { [text]: text } });
      await server.load(
        'invoices',
        invoice(text, text, '2025-06-01', 100, { description: text, subscription_id: text }),
      );
      const customer = await server.get(`/customers/${encodeURIComponent(text)}`);
      expect(customer).toMatchObject({ id: text, name: text, mrr: 100 });
      expect(Object.entries(customer.custom_variables)).toEqual([[text, text]]);
      expect((await server.get(`/data/invoices/${encodeURIComponent(text)}`)).description).toBe(text);
    },
  );
});

describe('bad rows', () => {
  const good = {
    invoices: line,
    customers: (id, more) => ({ id, name: 'Good', ...more }),
    plans: (id, more) => ({ ...PLANS[0], id, ...more }),
  };

  test.each([
    ['invoices', { date: '2025-02-30' }, 'date must be a real date'],
    ['invoices', { period_end: 1735689600 }, 'period_end (end_date) must be a real date'],
    ['invoices', { currency: 'zzz' }, 'currency must be an ISO 4217'],
    ['invoices', { plan_id: 'nope' }, 'plan_id "nope" does not exist'],
    ['invoices', { plan_id: null }, 'plan_id is required'],
    ['invoices', { customer_id: 'nobody' }, 'customer_id "nobody" does not exist'],
    ['invoices', { amount_cents: 99.5 }, 'amount_cents must be a whole number'],
    ['invoices', { amount_cents: 2 ** 53 }, 'amount_cents must be between'],
    ['invoices', { amount_cents: -1 }, 'amount_cents may be negative only'],
    ['invoices', { amount_cents: '' }, 'amount_cents (or amount) is required'],
    ['invoices', { amount: 1 }, 'amount_cents (or amount) is given twice'],
    ['invoices', { type: 'gift' }, 'type must be one of subscription, contract'],
    [
      'invoices',
      { type: 'contract', end_date: '2025-05-31' },
      "end_date 2025-05-31 is before the contract's start",
    ],
    ['invoices', { type: 'one-time', plan_id: null, currency: null }, 'currency is required'],
    ['invoices', { prorated: 'perhaps' }, 'prorated must be true or false'],
    ['invoices', { data_source: 'stripe' }, 'data_source "stripe" is not'],
    ['customers', { name: 'a\0b' }, 'name contains a NUL'],
    ['customers', { name: '\ud800' }, 'name contains half of a Unicode surrogate pair'],
    ['customers', { name: ' ' }, 'name or email is required'],
    ['customers', { email: 'x'.repeat(2_001) }, 'email is longer than 2000'],
    ['customers', { country: 'Atlantis' }, 'country must be an ISO 3166'],
    ['customers', { metadata: { 'a\0': 'b' } }, 'metadata (custom_variables) has a key that contains a NUL'],
    ['customers', { metadata: { a: { b: 1 } } }, 'has a value for "a" that must be text'],
    ['plans', { billing_freq: 'fortnight' }, 'billing_freq must be one of'],
    ['plans', { billing_freq_count: 0 }, 'billing_freq_count must be between 1'],
  ])('%s with %j', async (kind, fault, cause) => {
    const neighbour = `beside ${cause}`;
    const { result } = await server.post(`/data/${kind}`, [good[kind]('bad', fault), good[kind](neighbour)]);
    expect(result).toEqual([
      { id: 'bad', import_status: 'error', import_error: expect.stringContaining(cause) },
      { id: neighbour, import_status: 'inserted' },
    ]);
    expect((await server.request('GET', `/data/${kind}/bad`)).status).toBe(404);
  });

  test('rows that are no records', async () => {
    const { result } = await server.post('/data/customers', [
      null,
      7,
      [],
      { name: 'No id' },
      { id: 'a\0', name: 'x' },
    ]);
    expect(result.map(({ id, import_error }) => [id, import_error])).toEqual([
      [null, 'A row must be an object, not null'],
      [null, 'A row must be an object, not 7'],
      [null, 'A row must be an object, not an array'],
      [null, 'id is required'],
      [null, 'id contains a NUL character'],
    ]);
  });
});

describe('bad requests', () => {
  test.each([
    ['POST', '/data/invoices', '[{"id": ', 400, 'not valid JSON'],
    ['POST', '/data/invoices', Buffer.from('{"name":"Zo\xeb"}', 'latin1'), 400, 'not valid UTF-8'],
    ['POST', '/data/invoices', '', 400, 'The body must be one record'],
    ['POST', '/data/invoices', { invoices: 'many' }, 400, 'invoices must be an array'],
    ['POST', '/data-sources/nowhere/invoices', [], 404, '"nowhere" is not'],
    ['POST', '/data/data-sources', { name: 'x', type: 'fax' }, 400, 'type must be one of'],
    ['POST', '/data/data-sources', { type: 'api' }, 400, 'name is required'],
    ['POST', '/settings', { grace_days: -1 }, 400, 'grace_days must be between 0'],
    ['POST', '/settings', { grace_days: null }, 400, 'grace_days must be a whole number'],
    ['POST', '/settings', { timezone: 'Mars/Olympus' }, 400, 'timezone must be an IANA'],
    ['POST', '/settings', { timezone: { constructor: 1 } }, 400, 'timezone must be an IANA'],
    ['POST', '/settings', { grace: 3 }, 400, 'Unknown field "grace"'],
    ['POST', '/settings', [], 400, 'must be a JSON object'],
    ['PUT', '/data/customers/c', { id: 'd' }, 400, 'differs from the id in the address'],
    ['PUT', '/data/customers/c', { country: 'Atlantis' }, 400, 'country must be'],
    ['PUT', '/data/customers/nobody', { name: 'x' }, 404, 'There is no customer "nobody"'],
    ['DELETE', '/data/invoices/nothing', undefined, 404, 'There is no invoice "nothing"'],
    ['GET', '/data/customers/a%00', undefined, 400, 'NUL'],
    ['GET', '/data/customers/%E0%A4%A', undefined, 400, 'not a valid url'],
    ['GET', '/data/invoices?limit=10001', undefined, 400, 'limit must be between 1 and 10000'],
    ['GET', '/data/plans?limit=1&limit=2', undefined, 400, 'limit is given more than once'],
    ['GET', '/nothing', undefined, 404, '/nothing'],
  ])('%s %s %j', async (method, path, body, status, cause) => {
    const text = expect.stringContaining(cause);
    expect(await server.request(method, path, body)).toMatchObject({
      status,
      body: { error: text, message: text, code: expect.any(String) },
    });
  });
});

describe('limits', () => {
  test('the most rows, in over 20 MB, are accepted; one row more is refused whole', async () => {
    const rows = Array.from({ length: LIMITS.rowsPerRequest + 1 }, (_, index) =>
      line(`bulk-${index}`, { description: 'x'.repeat(750) }),
    );
    expect(await server.request('POST', '/data/invoices', rows)).toMatchObject({
      status: 413,
      body: { code: 'too_many_rows' },
    });
    const body = JSON.stringify(rows.slice(1));
    expect(body.length).toBeGreaterThan(20 * 2 ** 20);
    expect((await server.post('/data/invoices', body)).counts.inserted).toBe(LIMITS.rowsPerRequest);
  });

  test.each(['keep-alive', 'close'])(
    'a client that sends all of an oversized body first still hears why (%s)',
    async (connection) => {
      const headers = { authorization: `Bearer ${server.key}`, connection };
      const outgoing = request(`${server.url}/data/invoices`, { method: 'POST', headers, agent: false });
      const answered = once(outgoing, 'response');
      await once(outgoing.end(Buffer.alloc(LIMITS.bytesPerRequest * 2, ' ')), 'finish');
      const [response] = await answered;
      expect(await json(response)).toMatchObject({ code: 'body_too_large' });
    },
  );

  test('an oversized body is refused before it is sent', async () => {
    const headers = { authorization: `Bearer ${server.key}`, 'content-length': LIMITS.bytesPerRequest + 1 };
    const outgoing = request(`${server.url}/data/invoices`, { method: 'POST', headers });
    outgoing.write('[');
    const [response] = await once(outgoing, 'response');
    expect([response.statusCode, await json(response)]).toEqual([
      413,
      expect.objectContaining({ message: expect.stringContaining('32 MiB') }),
    ]);
    outgoing.destroy();
  });
});
