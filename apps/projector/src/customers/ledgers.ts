import { BulkTable, textArray, type WorkspaceTransaction } from '#libs/database';
import type { PackedInvoice } from '#libs/events';
import type { CustomerChange } from '../shard/pending-changes';

/** All of one customer's lines in a single row, so that folding them is a single read. Both texts are JSON. */
export interface Ledger {
  customer_id: string;
  due_at_ms: number | null;
  lines: string;
  /** What the last fold gave, and so what the other read models hold of this customer. */
  movements: string;
}

export const ledgers = new BulkTable<Ledger>('ledgers', ['customer_id'], {
  customer_id: ['text', (ledger) => ledger.customer_id],
  due_at_ms: ['bigint', (ledger) => ledger.due_at_ms],
  movements: ['text', (ledger) => ledger.movements],
  lines: ['text', (ledger) => ledger.lines],
});

export async function loadLedgers(
  tx: WorkspaceTransaction,
  shard: number,
  sourceId: string,
  customerIds: readonly string[],
): Promise<Map<string, Ledger>> {
  // LIMIT forces one index probe per customer, whatever the statistics say.
  const rows = await tx.rows<Ledger>(
    `SELECT ledger.* FROM unnest($3::text[]) AS wanted (id), LATERAL (
       SELECT customer_id, due_at_ms, lines, movements FROM ledgers
       WHERE shard = $1 AND source_id = $2 AND customer_id = wanted.id COLLATE "C" LIMIT 1
     ) ledger`,
    [shard, sourceId, textArray(customerIds)],
  );
  return new Map(rows.map((ledger) => [ledger.customer_id, ledger]));
}

/** The ledger's lines after the change, parsed and as text. */
export function changedLines(
  ledger: Ledger | undefined,
  change: CustomerChange,
): { lines: PackedInvoice[]; text: string } {
  const storedText = ledger && !change.deleted ? ledger.lines : '[]';
  const stored = JSON.parse(storedText) as PackedInvoice[];
  if (change.lines.size === 0) return { lines: stored, text: storedText };

  const kept = stored.filter(([id]) => !change.lines.has(id));
  const keptText = kept.length === stored.length ? storedText : JSON.stringify(kept);
  const addedText = `[${[...change.lines.values()].filter((json) => json !== null).join()}]`;
  const added = JSON.parse(addedText) as PackedInvoice[];
  if (added.length === 0) return { lines: kept, text: keptText };
  return {
    lines: kept.concat(added),
    text: kept.length === 0 ? addedText : `${keptText.slice(0, -1)},${addedText.slice(1)}`,
  };
}
