import type { WorkspaceTransaction } from '#platform/database';

export const SET_ASIDE_KINDS = ['customer', 'events', 'message'] as const;

export interface SetAsideItem {
  kind: (typeof SET_ASIDE_KINDS)[number];
  reason: string;
  customer_id: string | null;
  data_source: string | null;
  shard: number | null;
  position: number | null;
  type: string | null;
  event_count: number | null;
}

const ITEMS = `(
  SELECT 'customer' AS kind, set_aside_reason AS reason, id AS customer_id, source_id AS data_source, shard,
         NULL AS position, NULL AS type, NULL AS event_count
  FROM report_customers WHERE set_aside_reason IS NOT NULL
  UNION ALL
  SELECT 'events', reason, NULL, NULL, shard, position, type, event_count FROM set_aside_entries
  UNION ALL
  SELECT 'message', format('Partition %s, offset %s: %s', kafka_partition, kafka_offset, reason),
         NULL, NULL, NULL, NULL, NULL, NULL
  FROM set_aside_messages
) set_aside`;

export async function listSetAside(
  tx: WorkspaceTransaction,
  page: { limit: number; offset: number },
): Promise<{ items: SetAsideItem[]; count: number }> {
  const { rows, count } = await tx.page<SetAsideItem>(
    { select: '*', from: ITEMS, orderBy: 'kind, shard, position, customer_id, data_source, reason' },
    page,
  );
  return { items: rows, count };
}
