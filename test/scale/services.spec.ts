import { execFileSync } from 'node:child_process';
import { freePort } from '../../apps/cli/src/embedded-postgres';
import { runCli } from '../support/cli';
import { clientFor } from '../support/client';
import { eventually, withDatabase } from '../support/database';
import { startServer } from '../support/server';
import { customers, invoice, PLANS } from '../support/stories';
import { Fleet, startPostgres } from '../support/fleet';

let postgres;
let fleet;
beforeAll(async () => (postgres = await startPostgres({ fresh: true })));
beforeEach(async () => (fleet = new Fleet({ DATABASE_URL: await postgres.newDatabase() })));
afterEach(() => fleet.stop());
afterAll(() => postgres.stop());

const mrrOf = async (server) => (await server.get('/reports/summary')).summary.mrr_current;

async function importOne(server, id = 'c') {
  await server.load('plans', PLANS[0]);
  await server.load('customers', customers(id));
  await server.load('invoices', invoice(id, id, '2025-06-01', 100));
}

test('--split runs each service as a child, replaces one that dies, and leaves none behind', async () => {
  const server = await startServer({ args: ['--split', '--demo'] });
  const children = () =>
    execFileSync('ps', ['-A', '-o', 'ppid=,pid=,args='], { encoding: 'utf8' })
      .split('\n')
      .map((line) => /^\s*(\d+)\s+(\d+) .*--service (\w+)/.exec(line))
      .filter((match) => Number(match?.[1]) === server.pid)
      .map(([, , pid, service]) => ({ pid: Number(pid), service }));
  try {
    expect(server.output.stdout).toContain('Demo key');
    expect(
      children()
        .map(({ service }) => service)
        .sort(),
    ).toEqual(['billing', 'gateway', 'ingestion', 'projector']);
    for (const { pid } of children()) process.kill(pid, 'SIGKILL');
    await eventually(() => importOne(server));
    expect(await mrrOf(server)).toBe(100);

    const pids = children().map(({ pid }) => pid);
    await server.kill('SIGKILL');
    await eventually(() => {
      const commands = execFileSync('ps', ['-A', '-o', 'pid=,args='], { encoding: 'utf8' }).split('\n');
      expect(commands.filter((line) => pids.includes(parseInt(line)) && line.includes('--service'))).toEqual(
        [],
      );
    });
  } finally {
    await server.stop();
  }
});

test('--service needs a shared database', async () => {
  expect(await runCli(['serve', '--service', 'gateway'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('needs DATABASE_URL'),
  });
});

test('the gateway answers as ingestion does, under the same keys and limits', async () => {
  const [gateway, ingestion, projector] = await fleet.startAll('gateway', 'ingestion', 'projector');
  await importOne(gateway, 'a/b c');
  const { id } = await ingestion.post('/data/data-sources', { name: 'Kept', type: 'csv' });
  const calls = [
    ['GET', '/v1/data/customers/a%2Fb%20c?consistent=true'],
    ['PUT', `/data/data-sources/${id}`, { name: 'Kept' }],
    ['POST', '/settings', { grace_days: -1 }],
    ['POST', '/data/invoices', '{'],
    ['POST', '/data/invoices', Array(25_001).fill({})],
    ['DELETE', '/data/plans/basic'],
  ];
  const answersOf = async (client) =>
    (await Promise.all(calls.map((call) => client.request(...call)))).map(({ status, body }) => [
      status,
      body,
    ]);
  const direct = await answersOf(ingestion);
  expect(direct.map(([status]) => status)).toEqual([200, 200, 400, 400, 413, 409]);
  expect(await answersOf(gateway)).toEqual(direct);
  expect((await gateway.request('DELETE', `/data/data-sources/${id}`)).status).toBe(204);
  expect((await clientFor(ingestion.url, 'wrong').request('POST', '/data/invoices', [])).status).toBe(401);
  expect((await projector.request('GET', '/data/invoices')).status).toBe(404);
  expect(Object.keys((await gateway.get('/openapi.json')).paths)).toContain('/data/invoices');
  expect(await gateway.metric('runrate_appended_events_total')).toBe(0);

  await ingestion.stop();
  const refused = await gateway.request('POST', '/data/invoices', []);
  expect([refused.status, refused.body.code, refused.headers.get('retry-after')]).toEqual([
    503,
    'ingestion_unavailable',
    '5',
  ]);
  expect(await mrrOf(gateway)).toBe(100);
});

test('a frozen copy of ingestion is passed over', async () => {
  const [gateway, frozen, working] = await fleet.startAll('gateway', 'ingestion', 'ingestion');
  process.kill(frozen.pid, 'SIGSTOP');
  for (const id of ['a', 'b', 'c', 'd']) await gateway.load('customers', customers(id));
  expect(await working.metric('runrate_import_rows_total')).toBe(4);
});

test("a split's /health speaks for its projector", async () => {
  const server = await startServer({
    args: ['--split'],
    env: { ...fleet.env, KAFKA_BROKERS: `127.0.0.1:${await freePort()}` },
  });
  const [health, ready] = [
    await server.request('GET', '/health'),
    await server.request('GET', '/health/ready'),
  ];
  await server.stop();
  expect([health.status, health.body.message, ready.status]).toEqual([
    503,
    expect.stringContaining('projector'),
    200,
  ]);
});

test('RUNRATE_INGESTION_URL sends everything to that address', async () => {
  const [chosen, other] = await fleet.startAll('ingestion', 'ingestion');
  await importOne(await fleet.start('gateway', { RUNRATE_INGESTION_URL: `${chosen.url}/` }));
  expect([
    await chosen.metric('runrate_import_rows_total'),
    await other.metric('runrate_import_rows_total'),
  ]).toEqual([3, null]);
});

test('past the bound of the backlog, imports get 429 until a projector catches up', async () => {
  fleet.env.RUNRATE_MAX_BACKLOG = '50';
  const [gateway] = await fleet.startAll('gateway', 'ingestion');
  await gateway.load('customers', customers(...Array(51).keys()));
  const refused = await gateway.request('POST', '/data/customers', customers('later'));
  expect([refused.status, refused.body.code, refused.headers.get('retry-after')]).toEqual([
    429,
    'backlog_full',
    '5',
  ]);
  expect((await gateway.request('GET', '/data/customers/later')).status).toBe(404);
  expect(await gateway.metric('runrate_projection_lag_events')).toBe(51);

  await fleet.start('projector');
  await eventually(() => gateway.load('customers', customers('later')));
});

test.each([[['all']], [['gateway', 'ingestion']]])(
  'SIGTERM lets a request to %j finish, and refuses new ones',
  async (services) => {
    const servers = await fleet.startAll(...services);
    await withDatabase(fleet.env.DATABASE_URL, async (client) => {
      await client.query('BEGIN; LOCK log_entries');
      const writing = servers[0].load('customers', customers('slow'));
      await eventually(async () =>
        expect((await client.query('SELECT FROM pg_locks WHERE NOT granted')).rowCount).toBe(1),
      );
      const exits = servers.map((server) => server.kill('SIGTERM'));
      for (const server of servers)
        await eventually(() => expect(server.request('GET', '/health/live')).rejects.toThrow());
      await client.query('COMMIT');
      expect(await writing).toEqual(['inserted']);
      expect(await Promise.all(exits)).toEqual(services.map(() => 0));
    });
    for (const { output } of servers) expect(output.stderr).not.toContain('shutdown failed');
  },
);
