import { BulkTable, textArray, type WorkspaceTransaction } from '#platform/database';
import type { LineHistory } from '#platform/read-models';
import type { Invoice } from '#domain/records';

/** All of one customer's lines in a single row, so that folding them is a single read. It outlives the customer. */
export interface Ledger extends LineHistory {
  customer_id: string;
  /** Numbers the shard's ledgers from 0. */
  slot: number;
  due_at_ms: number | null;
  /** What the last fold gave, and so what the other read models hold of this customer. */
  movements: string;
}

export interface NewLedger extends Ledger {
  /** Of a merged customer, in their host's shard. */
  is_copy: boolean;
  revision: number;
  /** Since when neither an event nor time has changed the fold. */
  settled_at_ms: number | null;
  corrected: string | null;
  has_arrears: boolean;
  has_refunds: boolean;
}

export const ledgers = new BulkTable<NewLedger>('ledgers', ['customer_id'], {
  customer_id: ['text', (ledger) => ledger.customer_id],
  slot: ['integer', (ledger) => ledger.slot],
  is_copy: ['boolean', (ledger) => ledger.is_copy],
  has_arrears: ['boolean', (ledger) => ledger.has_arrears],
  has_refunds: ['boolean', (ledger) => ledger.has_refunds],
  settled_at_ms: ['bigint', (ledger) => ledger.settled_at_ms],
  due_at_ms: ['bigint', (ledger) => ledger.due_at_ms],
  revision: ['bigint', (ledger) => ledger.revision],
  movements: ['text', (ledger) => ledger.movements],
  corrected: ['text', (ledger) => ledger.corrected],
  stamps: ['text', (ledger) => ledger.stamps],
  former: ['text', (ledger) => ledger.former],
  lines: ['text', (ledger) => ledger.lines],
});

/** False only for a line that was paid as it was issued. */
export function mayHaveBeenOwed({ status, date, paid_date, failed_date, attempt_count }: Invoice): boolean {
  const isPaidLater = paid_date !== null && paid_date !== date;
  return (
    (status !== 'paid' && status !== 'void') ||
    isPaidLater ||
    failed_date !== null ||
    (attempt_count ?? 0) > 1
  );
}

export async function loadLedgers(
  tx: WorkspaceTransaction,
  shard: number,
  sourceId: string,
  customerIds: readonly string[],
): Promise<Map<string, Ledger>> {
  // LIMIT forces one index probe per customer, whatever the statistics say.
  const rows = await tx.rows<Ledger>(
    `SELECT ledger.* FROM unnest($3::text[]) AS wanted (id), LATERAL (
       SELECT customer_id, slot, due_at_ms, lines, stamps, former, movements FROM ledgers
       WHERE shard = $1 AND source_id = $2 AND customer_id = wanted.id COLLATE "C" LIMIT 1
     ) ledger`,
    [shard, sourceId, textArray(customerIds)],
  );
  return new Map(rows.map((ledger) => [ledger.customer_id, ledger]));
}
