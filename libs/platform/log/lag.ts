import type { Transaction } from '#platform/database';

/** How many events a reader of the log has yet to reach, in the workspaces that the transaction sees. */
export async function lagOf(tx: Transaction, reader: 'projections' | 'relay_positions'): Promise<number> {
  const { lag } = await tx.one<{ lag: number }>(
    `SELECT coalesce(sum(head.event_count - coalesce(reader.event_count, 0)), 0)::bigint AS lag
     FROM log_heads head LEFT JOIN ${reader} reader USING (workspace_id, shard)`,
  );
  return lag;
}
