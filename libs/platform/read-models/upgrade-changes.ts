// What corrected rules did to each customer. The earlier rules are gone, so a rebuild could not work this out again.
import { BulkTable, type WorkspaceTransaction } from '#platform/database';
import type { Movement } from '#domain/mrr';
import { type CustomerRef, RULES_VERSION } from '#domain/records';

export type MrrChange = Pick<Movement, 'day' | 'currency' | 'mrrChange'>;

/** The same records at the same instant, folded by the rules before an upgrade and after it. */
export interface UpgradeChange extends CustomerRef {
  rulesVersion: number;
  before: MrrChange[];
  after: MrrChange[];
}

const pack = (movements: readonly MrrChange[]): string =>
  JSON.stringify(
    movements.flatMap(({ day, currency, mrrChange }) =>
      mrrChange === 0 ? [] : [[day, currency, mrrChange]],
    ),
  );

const unpack = (json: string): MrrChange[] =>
  (JSON.parse(json) as [number, string, number][]).map(([day, currency, mrrChange]) => ({
    day,
    currency,
    mrrChange,
  }));

type Row = Record<'customer_id' | 'before' | 'after', string>;

const table = new BulkTable<Row>('upgrade_changes', ['customer_id'], {
  customer_id: ['text', (row) => row.customer_id],
  before: ['text', (row) => row.before],
  after: ['text', (row) => row.after],
});

export function saveUpgradeChanges(
  tx: WorkspaceTransaction,
  sourceId: string,
  upgradedAt: number,
  customers: readonly { id: string; before: readonly Movement[]; after: readonly Movement[] }[],
): Promise<void> {
  const rows = customers
    .map(({ id, before, after }) => ({ customer_id: id, before: pack(before), after: pack(after) }))
    .filter(({ before, after }) => before !== after);
  return table.insert(
    tx,
    { source_id: sourceId, rules_version: RULES_VERSION, upgraded_at_ms: upgradedAt },
    rows,
  );
}

export async function* upgradeChangesSince(
  tx: WorkspaceTransaction,
  instant: number,
): AsyncGenerator<UpgradeChange> {
  if (instant === Infinity) return;
  const rows = tx.stream<Row & { data_source: string; rules_version: number }>(
    `SELECT source_id AS data_source, customer_id, rules_version, before, after FROM upgrade_changes
     WHERE upgraded_at_ms >= $1 ORDER BY rules_version`,
    [instant],
  );
  for await (const { data_source, customer_id, rules_version, before, after } of rows)
    yield {
      data_source,
      customer_id,
      rulesVersion: rules_version,
      before: unpack(before),
      after: unpack(after),
    };
}
