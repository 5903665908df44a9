import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { CLI } from '../support/cli';
import { startServer } from '../support/server';
import { invoice, PLANS } from '../support/stories';
import { newKey, newWorkspace } from '../support/workspaces';

let server, acme, rival;
const opened = [];

const TRANSPORTS = {
  http: (key, headers = {}) =>
    new StreamableHTTPClientTransport(new URL(`${server.url}/mcp`), {
      requestInit: { headers: { authorization: `Bearer ${key}`, ...headers } },
    }),
  stdio: (key) =>
    new StdioClientTransport({
      command: process.execPath,
      args: [CLI, 'mcp'],
      env: { RUNRATE_API_URL: server.url, RUNRATE_API_KEY: key },
    }),
};

/** Having listed the tools, the client holds each result to its tool's schema. */
async function connect(transport) {
  const client = new Client({ name: 'test', version: '1' });
  opened.push(client);
  await client.connect(transport);
  const { tools } = await client.listTools();
  const call = async (name, given = {}) => {
    const { isError, content, structuredContent } = await client.callTool({ name, arguments: given });
    return isError ? { error: content[0].text } : structuredContent;
  };
  return { tools, call };
}

async function workspaceWith(name, amount) {
  const workspace = await newWorkspace(server);
  await workspace.load('plans', PLANS);
  await workspace.load('customers', [{ id: name, name, country: 'US', created_date: '2025-05-20' }]);
  await workspace.load('invoices', [invoice('1', name, '2025-06-01', amount)]);
  await workspace.post('/api/entitlements/features', { code: 'seats', type: 'limit' });
  await workspace.post('/api/entitlements/packages', { code: 'team', features: { seats: 5 } });
  await workspace.post('/api/entitlements', { customer_id: name, package_code: 'team' });
  await workspace.get('/reports/summary');
  return workspace;
}

beforeAll(async () => {
  server = await startServer();
  [acme, rival] = [await workspaceWith('ann', 4200), await workspaceWith('rita', 777_777)];
});
afterEach(() => Promise.all(opened.splice(0).map((client) => client.close())));
afterAll(() => server.stop());

describe.each(Object.entries(TRANSPORTS))('over %s', (_, transportFor) => {
  test('the tools give what the routes give, with types and units', async () => {
    const { tools, call } = await connect(transportFor(acme.key));
    expect(tools.find(({ name }) => name === 'getMRR').inputSchema.properties.interval).toMatchObject({
      enum: expect.arrayContaining(['month']),
    });
    for (const [tool, report] of Object.entries({ getMRR: 'mrr', getLeads: 'leads', getCohorts: 'cohort' })) {
      const { units, ...answer } = await call(tool, { date: '20250101-20250630', region: 'US' });
      expect(units.amounts).toMatch(tool === 'getLeads' ? 'minor units' : /USD.*mrr/);
      expect(answer).toEqual(await acme.get(`/reports/${report}?date=20250101-20250630&region=US`));
    }
    const summary = await call('getReport', { name: 'summary' });
    expect([summary.summary.mrr_current, summary.units.amounts]).toEqual([
      4200,
      expect.stringMatching(/123456 is USD 1,234\.56: mrr_current/),
    ]);
    expect((await call('listCustomers', { q: 'an', limit: 5 })).result.list).toMatchObject([
      { id: 'ann', mrr: 4200 },
    ]);
    expect((await call('getCustomer', { id: 'ann' })).status).toBe('active');
    expect(
      await call('checkEntitlement', { customer_id: 'ann', feature: 'seats', quantity: 6 }),
    ).toMatchObject({ allowed: false, limit: 5 });
    expect(
      (await call('query', { sql: 'SELECT sum(mrr) AS mrr FROM subscriptions', consistent: true })).rows,
    ).toEqual([{ mrr: 4200 }]);
    expect((await call('getMRR', { interval: 'fortnight' })).error).toContain('interval must be one of');
    expect((await call('getReport', { name: '../account' })).error).toMatch(/There is no/);
  });

  test("no tool reaches another workspace, or goes beyond the key's permissions", async () => {
    const own = await connect(transportFor(acme.key));
    const attempts = [
      await own.call('getCustomer', { id: 'rita' }),
      await own.call('listCustomers', { status: 'all', workspace_id: rival.id }),
      await own.call('query', {
        sql: `SELECT set_config('runrate.workspace_id', '${rival.id}', true), * FROM subscriptions`,
      }),
      await own.call('query', { sql: 'SELECT * FROM public.movements' }),
    ];
    expect(JSON.stringify(attempts)).not.toContain('777777');
    const { key } = await newKey(acme, { role: 'readonly', scopes: ['mcp.*', 'reports.*', 'queries.*'] });
    const narrow = await connect(transportFor(key));
    expect(narrow.tools.map(({ name }) => name)).toEqual(expect.arrayContaining(['getMRR', 'query']));
    expect(narrow.tools.map(({ name }) => name)).not.toContain('listCustomers');
    expect((await narrow.call('listCustomers')).error).toContain('customers.read');
    expect((await narrow.call('query', { sql: 'SELECT name FROM customers' })).error).toContain(
      'does not exist',
    );
    await expect(connect(transportFor('wrong'))).rejects.toThrow('not valid');
  });

  test('a call costs one of the quota, and connecting nothing', async () => {
    const code = `two-${crypto.randomUUID()}`;
    await server.post('/api/entitlements/packages', {
      code,
      is_base_package: true,
      features: { api_calls: 2 },
    });
    const { call } = await connect(transportFor((await newWorkspace(server, { package: code })).key));
    expect([
      (await call('getMRR')).error,
      (await call('getLeads')).error,
      (await call('getMRR')).error,
    ]).toEqual([undefined, undefined, expect.stringContaining('quota_exceeded')]);
  });
});

test("a header cannot pick another's workspace, and there are no sessions", async () => {
  await expect(connect(TRANSPORTS.http(acme.key, { 'x-workspace-id': rival.id }))).rejects.toThrow(
    'do not have access',
  );
  const call = {
    jsonrpc: '2.0',
    id: 1,
    method: 'tools/call',
    params: { name: 'getReport', arguments: { name: 'summary' } },
  };
  const { body, headers } = await acme.request('POST', '/mcp', call);
  expect([
    body.result.structuredContent.summary.mrr_current,
    headers.get('mcp-session-id'),
    await acme.status('GET', '/mcp'),
  ]).toEqual([4200, null, 405]);
});
