// Merged customers are folded together, so the host's shard gets a copy of each event about a guest's lines.
import { textArray, type WorkspaceTransaction } from '#platform/database';
import { copyFor, customerDeleted, decodeEntry, type LogEntry, type NewEvent, shardOf } from '#domain/events';
import { type CustomerRef, keyOf } from '#domain/records';

const COPIED = ['invoice.saved', 'invoice.deleted', 'customer.deleted'];
/** For more events than this, reading all merges is cheaper than naming the customers. */
const FEW_EVENTS = 200;

export async function withCopies(tx: WorkspaceTransaction, events: NewEvent[]): Promise<NewEvent[]> {
  if (!events.some(({ type }) => COPIED.includes(type))) return events;
  const merges = await tx.rows<CustomerRef & { host_id: string }>(
    `SELECT source_id AS data_source, customer_id, into_customer_id AS host_id FROM corrections
     WHERE into_customer_id IS NOT NULL AND undone_at IS NULL AND ($1::text[] IS NULL OR customer_id = ANY ($1::text[]))`,
    [events.length > FEW_EVENTS ? null : textArray(events.map(({ customerId }) => customerId))],
  );
  const hosts = new Map(
    merges
      .filter(({ customer_id, host_id }) => shardOf(customer_id) !== shardOf(host_id))
      .map((merge) => [keyOf(merge), merge.host_id]),
  );
  if (hosts.size === 0) return events;
  return events.flatMap((event) => {
    const hostId = COPIED.includes(event.type)
      ? hosts.get(`${event.sourceId}${event.customerId}`)
      : undefined;
    return hostId === undefined ? [event] : [event, copyFor(hostId, event)];
  });
}

/** What brings the host's shard up to date when a merge begins. Call it within the write's turn. */
export async function copiesOfLines(
  tx: WorkspaceTransaction,
  { data_source: sourceId, customer_id: id }: CustomerRef,
  hostId: string,
): Promise<NewEvent[]> {
  if (shardOf(id) === shardOf(hostId)) return [];
  const lines = new Map<string, string>();
  const entries = tx.stream<LogEntry>(
    `SELECT type, version, source_id AS "sourceId", events, NULL AS personal FROM log_entries
     WHERE shard = $1 AND source_id = $2 AND (type = 'source.deleted' OR (type = ANY ($3) AND strpos(events, $4) > 0)) ORDER BY position`,
    [shardOf(id), sourceId, COPIED, JSON.stringify(id)],
  );
  for await (const stored of entries) {
    const entry = decodeEntry(stored);
    if (entry.type === 'invoice.saved') {
      for (const line of entry.events) if (line.customerId === id) lines.set(line.id, line.json);
    } else if (entry.type === 'invoice.deleted') {
      for (const line of entry.events) if (line.customer_id === id) lines.delete(line.id);
    } else if (
      entry.type === 'source.deleted' ||
      (entry.type === 'customer.deleted' && entry.events.some((gone) => gone.id === id))
    )
      lines.clear();
  }
  const saved = [...lines.values()].map((json): NewEvent => ({
    type: 'invoice.saved',
    sourceId,
    customerId: id,
    json,
  }));
  // An earlier merge may have left lines there.
  return [customerDeleted(sourceId, id), ...saved].map((event) => copyFor(hostId, event));
}
