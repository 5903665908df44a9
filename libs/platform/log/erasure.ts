import type { WorkspaceTransaction } from '#platform/database';
import { shardOf } from '#domain/events';

export function eraseCustomer(tx: WorkspaceTransaction, sourceId: string, customerId: string): Promise<void> {
  return tx.run(
    `UPDATE log_entries SET personal = nullif(personal - $3::text, '{}')
     WHERE shard = $1 AND source_id = $2 AND personal ? $3::text`,
    [shardOf(customerId), sourceId, customerId],
  );
}

export function eraseSource(tx: WorkspaceTransaction, sourceId: string): Promise<void> {
  return tx.run('UPDATE log_entries SET personal = NULL WHERE source_id = $1 AND personal IS NOT NULL', [
    sourceId,
  ]);
}
