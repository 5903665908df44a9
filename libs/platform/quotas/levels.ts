// Quotas on how much a workspace has, which is measured where it is stored rather than counted as it comes.
import type { WorkspaceTransaction } from '#platform/database';

export const LEVELS = ['users', 'projects', 'storage_mb'] as const;
export type Level = (typeof LEVELS)[number];

const BYTES_PER_MB = 2 ** 20;

/** In each quota's unit, so storage is a fraction. Invitations count; the sources that Runrate makes itself do not. */
export async function measureLevels(tx: WorkspaceTransaction): Promise<Record<Level, number>> {
  const { bytes, ...counts } = await tx.one<{ users: number; projects: number; bytes: number }>(
    `SELECT (SELECT count(*) FROM members) AS users,
            (SELECT count(*) FROM data_sources WHERE id <> workspace_id AND type <> 'billing') AS projects,
            (SELECT coalesce(sum(bytes), 0)::bigint FROM stored_bytes) AS bytes`,
  );
  return { ...counts, storage_mb: bytes / BYTES_PER_MB };
}

export async function addStoredBytes(
  tx: WorkspaceTransaction,
  sourceId: string,
  bytes: number,
): Promise<void> {
  if (bytes === 0) return;
  await tx.run(
    `INSERT INTO stored_bytes (workspace_id, source_id, bytes) VALUES ($1, $2, $3)
     ON CONFLICT (workspace_id, source_id) DO UPDATE SET bytes = stored_bytes.bytes + $3`,
    [tx.workspaceId, sourceId, bytes],
  );
}
