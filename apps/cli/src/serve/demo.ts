import { ApiKeys, Workspaces } from '#platform/access';
import { addMonths, Zone } from '#domain/calendar';
import { chunksOf } from '#domain/collections';
import { generateHistory, generateSetbacks } from '../demo';
import type { MrrReport } from '#domain/metrics';
import type { Installation } from '#platform/service';
import { ApiClient } from '../client/api-client';
import { formatMrrTable } from '../output/mrr-table';
import { furnishBilling } from './demo-billing';

const CUSTOMERS = 600;
const MONTHS_OF_HISTORY = 24;
const BATCH_ROWS = 5_000;

/** Fills the demo workspace up to today through the public API, and prints its MRR, a link and a key. */
export async function showDemo({ database, clock }: Installation, url: string): Promise<void> {
  const workspace = await new Workspaces(database, clock).ensure('demo', 'Demo');
  // Keys are stored as hashes, so each start needs a new one to show. Earlier ones keep working.
  const key = await new ApiKeys(database, clock).issue(workspace.id, { name: 'Demo', role: 'admin' });
  const client = new ApiClient({ url, key }, console.error);

  const createdOn = Zone.UTC.dayAt(workspace.created_at.getTime());
  const options = {
    customers: CUSTOMERS,
    firstSignup: addMonths(createdOn, -MONTHS_OF_HISTORY),
    lastSignup: createdOn,
    lastDay: Zone.UTC.dayAt(await clock.now()),
  };
  const history = generateHistory(options);
  const setbacks = generateSetbacks(history, options);
  const records = {
    plans: history.plans,
    customers: [...history.customers, ...setbacks.customers],
    invoices: [...history.invoices, ...setbacks.invoices],
  };
  for (const kind of ['plans', 'customers', 'invoices'] as const) {
    // What someone has edited since the last start stays as they left it.
    for (const rows of chunksOf<object>(records[kind], BATCH_ROWS)) {
      await client.post(`/data/${kind}`, { on_existing: 'keep' }, JSON.stringify(rows));
    }
  }
  // The history is of use without it, and someone may have retired what it builds on.
  await furnishBilling(client).catch((error: Error) =>
    console.error(`The demo's billing is incomplete: ${error.message}`),
  );

  const report = await client.get<MrrReport>('/reports/mrr', { date: 'last-12-months', consistent: 'true' });
  console.log(
    `Demo workspace: ${records.customers.length} invented customers and leads, ${records.invoices.length} invoices`,
  );
  console.log(formatMrrTable(report));
  // The key follows the #, which browsers send to no server and no proxy's log.
  console.log(`\nOpen the demo's dashboard: ${url}/app#key=${key}\n`);
  console.log(`Demo key: ${key}\nTry it:   curl -H "Authorization: Bearer ${key}" ${url}/reports/summary\n`);
}
