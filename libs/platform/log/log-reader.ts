import type { WorkspaceTransaction } from '#platform/database';
import type { LogEntry } from '#domain/events';

const MAX_ENTRIES = 5_000;

export interface ReadLimits {
  /** About this many; an entry is never split, and the first is always read. */
  maxEvents: number;
  upTo?: number;
  /** The events of entries that the reader holds already, by entry id. They are not read again. */
  held?: ReadonlyMap<string, { events: Buffer }>;
}

/** The shard's entries after `position`, in order. Of the personal fields, only customers' are read. */
export async function readEntries(
  tx: WorkspaceTransaction,
  shard: number,
  position: number,
  { maxEvents, upTo = Infinity, held }: ReadLimits,
): Promise<LogEntry[]> {
  const entries = await tx.rows<LogEntry>(
    `SELECT position, id, recorded_at AS "recordedAt", traceparent, type, version, source_id AS "sourceId",
            event_count AS "eventCount", CASE WHEN id <> ALL ($5::uuid[]) THEN events END AS events,
            CASE WHEN type = 'customer.saved' THEN personal END AS personal
     FROM (
       SELECT *, sum(event_count) OVER (ORDER BY position) - event_count AS events_before
       FROM log_entries WHERE shard = $1 AND position > $2 AND position <= $3
     ) pending
     WHERE events_before < $4 ORDER BY position`,
    [shard, position, Math.min(upTo, position + MAX_ENTRIES), maxEvents, [...(held?.keys() ?? [])]],
  );
  for (const entry of entries) entry.events = held?.get(entry.id)?.events.toString() ?? entry.events;
  return entries;
}

export function countEvents(entries: readonly LogEntry[]): number {
  return entries.reduce((sum, { eventCount }) => sum + eventCount, 0);
}
