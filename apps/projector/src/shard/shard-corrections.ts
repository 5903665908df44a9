import type { WorkspaceTransaction } from '#platform/database';
import { type DecodedEntry, shardOf } from '#domain/events';
import { Corrections } from '#domain/mrr';
import { type Correction, type CustomerRef, hostOf } from '#domain/records';
import type { PendingChanges } from './pending-changes';

/** Keeps the shard's copy of the corrections in force, and returns those that the entry makes or undoes. */
export async function updateCorrections(
  tx: WorkspaceTransaction,
  shard: number,
  position: number,
  entry: DecodedEntry,
): Promise<Correction[]> {
  if (entry.type === 'correction.made') {
    await tx.run(
      `INSERT INTO shard_corrections (workspace_id, shard, id, position, correction)
       SELECT $1, $2, correction ->> 'id', $3::bigint * 100000 + place, correction FROM json_array_elements($4) WITH ORDINALITY AS made (correction, place)`,
      [tx.workspaceId, shard, position, JSON.stringify(entry.events)],
    );
    return entry.events;
  }
  if (entry.type !== 'correction.undone') return [];
  const undone = await tx.rows<{ correction: Correction }>(
    'DELETE FROM shard_corrections WHERE shard = $1 AND id = ANY ($2) RETURNING correction',
    [shard, entry.events.map(({ id }) => id)],
  );
  return undone.map(({ correction }) => correction);
}

export async function loadCorrections(tx: WorkspaceTransaction, shard: number): Promise<Corrections> {
  const rows = await tx.rows<{ correction: Correction }>(
    'SELECT correction FROM shard_corrections WHERE shard = $1 ORDER BY position',
    [shard],
  );
  return new Corrections(rows.map(({ correction }) => correction));
}

/** Adds this shard's customers whom the changed corrections concern, and the hosts of all guests who have changed. */
export function addCorrected(
  pending: PendingChanges,
  shard: number,
  changed: readonly Correction[],
  corrections: Corrections,
): void {
  const include = (customer: CustomerRef | null) =>
    customer && shardOf(customer.customer_id) === shard
      ? pending.customer(customer.data_source, customer.customer_id)
      : null;
  for (const correction of changed) {
    include(correction);
    include(correction.type === 'merge' ? hostOf(correction) : corrections.hostOf(correction));
  }
  for (const merge of corrections.all) {
    const guest = merge.type === 'merge' && pending.bySource.get(merge.data_source)?.get(merge.customer_id);
    const host = guest && include(hostOf(merge));
    // The lines that a new merge brings along are no news.
    if (host && !changed.some(({ id }) => id === merge.id)) host.guests.push(guest);
  }
}
