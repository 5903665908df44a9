import { rmSync } from 'node:fs';
import { startEmbeddedPostgres } from '../../apps/cli/src/embedded-postgres';
import { runCli } from '../support/cli';
import { eventually, sql, withDatabase } from '../support/database';
import { startServer, temporaryDirectory } from '../support/server';
import { customers, invoice, PLANS } from '../support/stories';

const dataDir = temporaryDirectory();
let postgres;
let copies = [];

// Two servers that start together on one database, whose owner is no superuser and cannot make roles.
beforeAll(async () => {
  postgres = await startEmbeddedPostgres(dataDir);
  await withDatabase(postgres.url, async (client) => {
    await client.query(`CREATE ROLE plain LOGIN PASSWORD 'plain'`);
    await client.query('CREATE DATABASE revenue OWNER plain');
  });
  const env = { DATABASE_URL: `postgres://plain:plain@${new URL(postgres.url).host}/revenue` };
  copies = await Promise.all([startServer({ env }), startServer({ env })]);
  await copies[0].load('plans', PLANS);
});

afterAll(async () => {
  await Promise.all(copies.map((copy) => copy.stop()));
  await postgres.stop();
  rmSync(dataDir, { recursive: true });
});

test('overlapping imports through both insert each record once', async () => {
  const ids = Array.from({ length: 300 }, (_, index) => `c${index}`);
  await copies[1].load('customers', customers(...ids));
  const rows = ids.map((id) => invoice(id, id, '2025-06-01', 100));
  const outcomes = await Promise.all(
    [...copies, ...copies].map((copy, index) => copy.load('invoices', index < 2 ? rows : rows.toReversed())),
  );
  expect(outcomes.flat().filter((outcome) => outcome === 'inserted')).toHaveLength(300);
  for (const copy of copies) expect((await copy.get('/reports/summary')).summary.mrr_current).toBe(30_000);
});

test('each sees at once that the other has changed or deleted a customer', async () => {
  const [first, second] = copies;
  const fee = (id) => ({ id, customer_id: 'brief', type: 'one-time', date: '2025-06-01', amount: 1 });
  await first.load('customers', { id: 'brief', name: 'Brief', currency: 'usd' });
  await first.load('invoices', fee('fee-1'));
  await second.put('/data/customers/brief', { currency: 'eur' });
  await first.load('invoices', fee('fee-2'));
  expect((await first.get('/data/invoices/fee-2')).currency).toBe('eur');
  await second.delete('/data/customers/brief');
  await expect(first.load('invoices', fee('fee-3'))).rejects.toThrow('customer_id "brief" does not exist');
});

test('row-level security holds for the owner too', async () => {
  expect(await sql(copies[0], 'SELECT * FROM plans')).toEqual([]);
});

test('a slow transaction is never passed over', async () => {
  const [first, second] = copies;
  await first.load('customers', customers('slow'));
  const line = (id) => invoice(id, 'slow', '2025-06-01', 100, { subscription_id: id });
  await withDatabase(first.databaseUrl(), async (client) => {
    const waiting = async (count) =>
      expect((await client.query('SELECT FROM pg_locks WHERE NOT granted')).rowCount).toBe(count);
    // The first write takes its position, and is then held up before it can commit.
    await client.query('BEGIN; LOCK log_entries IN SHARE MODE');
    const writes = [first.load('invoices', line('slow'))];
    await eventually(() => waiting(1));
    writes.push(second.load('invoices', line('quick')));
    await eventually(() => waiting(2));
    expect(await second.movements('slow')).toEqual([]);
    await client.query('COMMIT');
    await Promise.all(writes);
  });
  expect(await second.movements('slow')).toEqual([['2025-06-01', 'new', 200]]);
});

test('a database from a newer version is refused', async () => {
  await sql(copies[0], `INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'FromTheFuture')`);
  const { status, stderr } = await runCli(['serve'], {
    env: { PORT: '0', DATABASE_URL: copies[0].databaseUrl() },
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining('written by a newer Runrate')]);
});
