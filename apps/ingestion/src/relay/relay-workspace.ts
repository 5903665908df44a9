import { SpanKind } from '@opentelemetry/api';
import { BulkTable, type WorkspaceTransaction } from '#platform/database';
import { type Placement, type Publisher, type ShardEntries } from '#platform/kafka';
import { countEvents, readEntries } from '#platform/log';
import { TraceSpans } from '#platform/telemetry';

/** For each shard in one turn, so that a long backlog leaves room for other workspaces. */
const MAX_EVENTS = 3_000;

export class TopicLostError extends Error {}

interface Progress {
  shard: number;
  position: number;
  event_count: number;
}

/** The shards whose log holds more than Kafka has been sent. */
export const UNRELAYED_SHARDS = `
  log_heads head LEFT JOIN relay_positions relayed USING (workspace_id, shard)
  WHERE head.position > coalesce(relayed.position, 0)`;

const relayPositions = new BulkTable<Progress & Placement>('relay_positions', ['shard'], {
  shard: ['smallint', (row) => row.shard],
  position: ['bigint', (row) => row.position],
  event_count: ['bigint', (row) => row.event_count],
  // The database's clock, which the projectors compare it with.
  sent_at: ['timestamptz', () => 'now'],
  kafka_partition: ['integer', (row) => row.partition],
  kafka_offset: ['bigint', (row) => row.offset],
});

/**
 * Sends the workspace's next entries and returns how many events they held. A crash between Kafka's receipt and
 * the commit sends them twice, which consumers can tell by their positions.
 */
export async function relayWorkspace(tx: WorkspaceTransaction, publisher: Publisher): Promise<number> {
  await tx.takeTurn('relay');
  const behind = await tx.rows<Progress>(
    `SELECT shard, coalesce(relayed.position, 0) AS position, coalesce(relayed.event_count, 0) AS event_count
     FROM ${UNRELAYED_SHARDS}`,
  );
  const shards: (Progress & ShardEntries)[] = [];
  for (const progress of behind) {
    const entries = await readEntries(tx, progress.shard, progress.position, { maxEvents: MAX_EVENTS });
    if (entries.length > 0) shards.push({ ...progress, entries });
  }

  const spans = new TraceSpans(`send ${publisher.topic}`, SpanKind.PRODUCER, { 'messaging.system': 'kafka' });
  const entries = shards.flatMap((shard) => shard.entries);
  for (const entry of entries) entry.traceparent = spans.continue(entry.traceparent);
  const placements = await spans.around(() => publisher.publish(tx.workspaceId, shards));

  await refuseIfTopicWasLost(tx, [...placements.values()]);

  const rows = shards.flatMap(({ shard, position, event_count, entries: sent }) => {
    const placement = placements.get(shard);
    return placement
      ? {
          ...placement,
          shard,
          position: position + sent.length,
          event_count: event_count + countEvents(sent),
        }
      : [];
  });
  await relayPositions.upsert(tx, {}, rows);
  return countEvents(entries);
}

/** A partition that hands out an offset a second time is a new one. Recording the send would hide that. */
async function refuseIfTopicWasLost(tx: WorkspaceTransaction, placements: Placement[]): Promise<void> {
  const reused = await tx.row(
    `SELECT FROM relay_positions JOIN unnest($1::integer[], $2::bigint[]) AS sent (kafka_partition, new_offset) USING (kafka_partition)
     WHERE new_offset <= kafka_offset LIMIT 1`,
    [placements.map(({ partition }) => partition), placements.map(({ offset }) => offset)],
  );
  if (reused) throw new TopicLostError();
}
