import { rmSync } from 'node:fs';
import { Database, prepareSelect, runSelect } from '#platform/database';
import { startEmbeddedPostgres } from '../../apps/cli/src/embedded-postgres';
import { VIEWS, viewsFor } from '../../apps/gateway/src/analytics/query/views';
import { withDatabase } from '../support/database';
import { startServer, temporaryDirectory } from '../support/server';
import { customers, invoice, PLANS } from '../support/stories';
import { newWorkspace } from '../support/workspaces';

const dataDir = temporaryDirectory();
let postgres;

beforeAll(async () => {
  postgres = await startEmbeddedPostgres(dataDir);
  await withDatabase(postgres.url, async (client) => {
    await client.query(`CREATE ROLE plain LOGIN PASSWORD 'plain'`);
    await client.query('CREATE DATABASE revenue OWNER plain');
  });
});
afterAll(async () => {
  await postgres.stop();
  rmSync(dataDir, { recursive: true });
});

describe.each([
  ['a superuser', () => postgres.url],
  ['an owner who cannot make roles', () => `postgres://plain:plain@${new URL(postgres.url).host}/revenue`],
])('when the database user is %s', (_, urlOf) => {
  let server, acme, rival;
  const ask = async (sql) => (await acme.request('POST', '/query?consistent=true', { sql })).body;

  beforeAll(async () => {
    server = await startServer({ env: { DATABASE_URL: urlOf() } });
    [acme, rival] = [await newWorkspace(server), await newWorkspace(server)];
    await acme.post('/settings', { timezone: 'Asia/Tokyo' });
    for (const [workspace, id] of [
      [acme, 'ann'],
      [rival, 'secret'],
    ]) {
      await workspace.load('plans', PLANS);
      await workspace.load('customers', customers(id));
      await workspace.load('invoices', [
        invoice('1', id, '2025-01-31T20:00:00Z', 1000),
        invoice('2', id, '2025-06-01', 2500),
      ]);
      await workspace.get('/reports/summary');
    }
  });
  afterAll(() => server.stop());

  test('a misspelt parameter is refused', async () => {
    expect(await acme.request('POST', '/query?consistant=true', { sql: 'SELECT 1' })).toMatchObject({
      status: 400,
      body: { message: expect.stringContaining('consistant') },
    });
  });

  test('the views have their documented columns, and agree with the reports', async () => {
    for (const [name, { description }] of Object.entries(VIEWS)) {
      const { columns } = await ask(`SELECT * FROM ${name};`);
      expect(columns.map((column) => column.name)).toEqual(
        description.replace(/^.*: | \(.*?\)/g, '').split(', '),
      );
    }
    const { result } = await acme.get('/reports/mrr?date=20250201-20250630');
    expect((await ask('SELECT month AS date, churn, total_mrr FROM mrr_by_month ORDER BY 1')).rows).toEqual(
      result.map(({ date, churn, total_mrr }) => ({ date, churn, total_mrr })),
    );
    const joined = `WITH paid AS (SELECT customer_id, min(date) AS first, sum(amount_cents) FROM invoice_lines GROUP BY 1)
      SELECT status, first, sum, rank() OVER (ORDER BY sum) FROM paid JOIN customers ON id = customer_id -- Tokyo's day`;
    expect((await ask(joined)).rows).toEqual([{ status: 'active', first: '2025-02-01', sum: 3500, rank: 1 }]);
  });

  test.each([
    ['DELETE FROM plans', /syntax error/],
    ['SELECT 1; SELECT 2', /multiple commands/],
    ['WITH gone AS (DELETE FROM plans RETURNING 1) SELECT * FROM gone', /data-modifying/],
    ['SELECT * FROM api_keys', /does not exist/],
    ['SELECT * FROM public.api_keys', /api_keys cannot be used/],
    ['SELECT query FROM pg_stat_activity', /pg_stat_activity cannot be used/],
    [`SELECT set_config('role', 'none', true)`, /set_config cannot be used/],
    ['SELECT pg_try_advisory_lock(1)', /pg_try_advisory_lock cannot be used/],
    [`SELECT query_to_xml('SELECT 1', true, true, '')`, /query_to_xml cannot be used/],
    ['SELECT 1 / 0', /division by zero/],
    [
      'WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n',
      /longer than 5 s/,
    ],
  ])('%s is refused', async (sql, cause) => {
    expect(await ask(sql)).toMatchObject({ code: 'invalid_query', message: expect.stringMatching(cause) });
  });

  test('columns of one name are told apart', async () => {
    expect((await ask('SELECT sum(mrr), sum(quantity) FROM subscriptions')).rows).toEqual([
      { sum: 2500, sum_2: 1 },
    ]);
  });

  test('an answer stops at 1,000 rows or 1 MiB, and says so', async () => {
    const sizeOf = async (sql) => ask(sql).then(({ rows, truncated }) => [rows.length, truncated]);
    expect(await sizeOf('SELECT generate_series(1, 1000)')).toEqual([1000, false]);
    expect(await sizeOf('SELECT generate_series(1, 1000000000)')).toEqual([1000, true]);
    expect(await sizeOf(`SELECT repeat('x', 400000) FROM generate_series(1, 5)`)).toEqual([2, true]);
  });

  test("without the check of the statement's parts, privileges alone still confine it", async () => {
    const database = await Database.open(urlOf(), []);
    const limits = { rows: 10, bytes: 10_000, milliseconds: 5000 };
    const views = viewsFor(new Set(['customers.read']), { workspaceId: acme.id, now: 0, timezone: 'UTC' });
    const unscreened = (sql) =>
      database.inScratch(acme.id, async (tx) => {
        await prepareSelect(tx, views, sql, limits);
        return (await runSelect(tx, limits)).rows;
      });
    const after = (setting, value, inner) =>
      unscreened(
        `SELECT CASE WHEN set_config('${setting}', '${value}', true) IS NOT NULL THEN query_to_xml('${inner}', true, true, '')::text END AS found`,
      );
    try {
      expect(await after('runrate.workspace_id', acme.id, 'SELECT id FROM customers')).toEqual([
        { found: expect.stringContaining('ann') },
      ]);
      expect(await after('runrate.workspace_id', rival.id, 'SELECT id FROM customers')).toEqual([
        { found: '' },
      ]);
      await expect(after('runrate.workspace_id', rival.id, 'TABLE public.customers')).rejects.toThrow(
        'permission denied',
      );
      await expect(after('role', 'none', 'TABLE public.customers')).rejects.toThrow(
        'within security-definer function',
      );
      await expect(after('transaction_read_only', 'off', 'SELECT 1')).rejects.toThrow('read-write');
    } finally {
      await database.close();
    }
  });
});
