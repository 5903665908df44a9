import type { WorkspaceTransaction } from '#platform/database';
import { addStoredBytes } from '#platform/quotas';

/** Also frees their share of the storage quota. */
export async function deleteRecords(
  tx: WorkspaceTransaction,
  table: string,
  sourceId: string,
  column: 'id' | 'customer_id',
  value: string,
): Promise<void> {
  const { bytes } = await tx.one<{ bytes: number }>(
    `WITH gone AS (DELETE FROM ${table} WHERE ${column} = $2 AND source_id = $1 RETURNING octet_length(record) AS size)
     SELECT coalesce(sum(size), 0) AS bytes FROM gone`,
    [sourceId, value],
  );
  await addStoredBytes(tx, sourceId, -bytes);
}
