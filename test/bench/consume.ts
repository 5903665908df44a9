import { strictEqual } from 'node:assert';
import path from 'node:path';
import { sql } from '../support/database';
import { Fleet } from '../support/fleet';
import { startProcess } from '../support/process';
import { newWorkspace } from '../support/workspaces';
import { record } from './figures';
import { postFor } from './load';

const CUSTOMERS = 1_000;
const CONNECTIONS = [64, 1];
const ROUNDS = 3;
const ROUND_SECONDS = 3;

/** Writes the rows that months of `consume` calls would have left, half of them still in the rolling window. */
async function storeUsage(server, workspace, workspaceId, records) {
  await workspace.post('/api/entitlements/features', {
    code: 'calls',
    type: 'limit',
    reset_type: 'rolling',
    rolling_window_days: 30,
  });
  await workspace.post('/api/entitlements/packages', { code: 'large', features: { calls: 1e9 } });
  for (let customer = 0; customer < CUSTOMERS; customer++)
    await workspace.post('/api/entitlements', { customer_id: `c${customer}`, package_code: 'large' });
  const each = Math.ceil(records / CUSTOMERS);
  await sql(
    server,
    `WITH stored AS (
       INSERT INTO entitlement_usage (workspace_id, holder, feature, id, quantity, meter_holder, pool, at_ms, consumed_after)
       SELECT $1, 'customer:c' || customer, 'calls', gen_random_uuid(), 1, 'customer:c' || customer, 'calls',
              $2::bigint - ($3::int - nth) * (60::bigint * 86400000 / $3::int), nth
       FROM generate_series(1, $3::int) nth, generate_series(0, ${CUSTOMERS - 1}) customer RETURNING holder, at_ms)
     INSERT INTO entitlement_meters SELECT $1, holder, 'calls', count(*), 0, 0, max(at_ms), '{}' FROM stored GROUP BY holder`,
    [workspaceId, Date.now(), each],
  );
  return each * CUSTOMERS;
}

export async function consume(size, postgres) {
  const fleet = new Fleet({ DATABASE_URL: await postgres.newDatabase(), RUNRATE_TEST_CLOCK: '' });
  await consumeRates(fleet, size).finally(() => fleet.stop());
}

/** Beside a bare endpoint, in alternating rounds. */
async function consumeRates(fleet, records) {
  const server = await fleet.start('all');
  const ordinary = await newWorkspace(server);
  const stored =
    (await storeUsage(server, server, (await server.get('/account')).id, records)) +
    (await storeUsage(server, ordinary, ordinary.id, records));
  await sql(
    server,
    `CREATE TABLE counters (customer_id text PRIMARY KEY, used bigint NOT NULL);
    INSERT INTO counters SELECT 'c' || customer, 0 FROM generate_series(0, ${CUSTOMERS - 1}) customer; ANALYZE`,
  );
  await sql(server, 'CHECKPOINT');
  const bare = await startProcess(
    [path.join(__dirname, 'bare-endpoint.mjs')],
    { DATABASE_URL: server.databaseUrl() },
    /on (\S+) now/,
  );

  const consume = `${server.url}/api/entitlements/consume`;
  const targets = [
    ['Baseline: an endpoint that does one UPDATE', `${bare.announced}/`, ''],
    ["consume, in the operator's workspace", consume, server.key],
    ['consume, in a workspace whose calls count against a quota', consume, ordinary.key],
  ];
  let sent = 0;
  let consumed = 0;
  const nextBody = () => ({
    id: crypto.randomUUID(),
    customer_id: `c${(sent++ * 7_919) % CUSTOMERS}`,
    feature: 'calls',
    quantity: 1,
  });
  try {
    for (const connections of CONNECTIONS) {
      const totals = targets.map(() => 0);
      // Round 0 warms up.
      for (let round = 0; round <= ROUNDS; round++) {
        for (const [index, [, address, key]] of targets.entries()) {
          const answers = await postFor(ROUND_SECONDS, connections, address, key, nextBody);
          if (round > 0) totals[index] += answers;
          if (index > 0) consumed += answers;
        }
      }
      targets.forEach(([name], index) =>
        record(
          `${name}, ${connections} at a time`,
          `${Math.round(totals[index] / ROUNDS / ROUND_SECONDS)} a second`,
          index === 0 ? '' : `${(totals[index] / totals[0]).toFixed(2)} x the baseline`,
        ),
      );
    }
  } finally {
    await bare.kill('SIGTERM');
  }
  strictEqual(
    Number((await sql(server, 'SELECT count(*) FROM entitlement_usage'))[0].count),
    stored + consumed,
  );
}
