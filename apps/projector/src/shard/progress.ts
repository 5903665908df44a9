import type { WorkspaceTransaction } from '#platform/database';
import { RULES_VERSION } from '#domain/records';

export interface Progress {
  position: number;
  event_count: number;
  /** The business time at which the shard's read models were made. */
  as_of_ms: number | null;
  due_at_ms: number | null;
  /** Counts the passes. Each ledger notes the one that last wrote it, so that a reader can fetch only what is new. */
  revision: number;
  /** How many ledgers have been numbered. */
  slots: number;
  /** Of the rules by which the ledgers were folded. */
  rules_version: number;
}

/** Whoever changes a shard's read models holds this lock, and reads the position only once they have it. */
export function lockShard(tx: WorkspaceTransaction, shard: number): Promise<Progress> {
  return tx.one<Progress>(
    `INSERT INTO projections (workspace_id, shard, rules_version) VALUES ($1, $2, $3)
     ON CONFLICT (workspace_id, shard) DO UPDATE SET shard = excluded.shard
     RETURNING position, event_count, as_of_ms, due_at_ms, revision, slots, rules_version`,
    [tx.workspaceId, shard, RULES_VERSION],
  );
}

export async function saveProgress(
  tx: WorkspaceTransaction,
  shard: number,
  progress: Omit<Progress, 'due_at_ms' | 'rules_version'>,
): Promise<void> {
  await tx.run(
    `UPDATE projections
     SET position = $2, event_count = $3, as_of_ms = $4, revision = $5, slots = $6, rules_version = $7,
         due_at_ms = (SELECT due_at_ms FROM ledgers WHERE shard = $1 AND due_at_ms IS NOT NULL ORDER BY due_at_ms LIMIT 1)
     WHERE shard = $1`,
    [
      shard,
      progress.position,
      progress.event_count,
      progress.as_of_ms,
      progress.revision,
      progress.slots,
      RULES_VERSION,
    ],
  );
  await tx.notify('runrate_projected');
}
