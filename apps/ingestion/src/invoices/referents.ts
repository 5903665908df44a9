// Remembers which customers and plans exist. An import names the same ones in batch after batch, and looking
// them up each time would take a sixth of it.
import { getOrCreate } from '#domain/collections';
import type { WorkspaceTransaction } from '#platform/database';
import type { Invoice, Referents } from '#domain/records';
import { lookUp } from '../records/look-up';

const MAX_REMEMBERED = 200_000;

interface Known {
  customers: Map<string, { currency: string | null }>;
  plans: Map<string, { currency: string }>;
}

/** By the source's `referents_version`, a random value that any process replaces when it changes one of them. */
const known = new Map<string, Known>();
let remembered = 0;

/** Both functions must run in the workspace's turn to write. */
export async function forgetReferents(tx: WorkspaceTransaction, sourceId: string): Promise<void> {
  await tx.run('UPDATE data_sources SET referents_version = DEFAULT WHERE id = $1', [sourceId]);
}

export async function referentsOf(
  tx: WorkspaceTransaction,
  sourceId: string,
  invoices: Invoice[],
): Promise<Referents> {
  const { version } = await tx.one<{ version: string }>(
    'SELECT referents_version AS version FROM data_sources WHERE id = $1',
    [sourceId],
  );
  if (remembered > MAX_REMEMBERED) {
    known.clear();
    remembered = 0;
  }
  const referents = getOrCreate(known, version, (): Known => ({ customers: new Map(), plans: new Map() }));
  const complete = async <Currency>(
    table: string,
    found: Map<string, { currency: Currency }>,
    ids: (string | null)[],
  ) => {
    const missing = ids.filter((id): id is string => id !== null && !found.has(id));
    if (missing.length === 0) return;
    const currencies = await lookUp<Currency>(tx, table, 'currency', sourceId, missing);
    for (const [id, currency] of currencies) found.set(id, { currency });
    remembered += currencies.size + 1;
  };
  await complete(
    'customers',
    referents.customers,
    invoices.map(({ customer_id }) => customer_id),
  );
  await complete(
    'plans',
    referents.plans,
    invoices.map(({ plan_id }) => plan_id),
  );
  return referents;
}
