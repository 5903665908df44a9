// The format that docs/events.md describes to outside consumers.
import { hashText, type LogEntry, SHARD_COUNT } from '#domain/events';
import { parseJsonObject } from '#domain/records';

const EVENTS_FIELD = ',"events":';
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** A log entry as it travels. Its personal fields stay in PostgreSQL, where they can be erased. */
export interface EntryMessage {
  id: string;
  workspaceId: string;
  shard: number;
  position: number;
  /** A JSON array, in UTF-8. */
  events: Buffer;
}

export function messageKey(workspaceId: string, shard: number): string {
  return `${workspaceId}/${shard}`;
}

/** A workspace's shards take consecutive partitions, so that they spread as widely as they can. */
export function partitionOf(workspaceId: string, shard: number, partitionCount: number): number {
  return (hashText(workspaceId) + shard) % partitionCount;
}

export function encodeMessage(workspaceId: string, shard: number, entry: LogEntry): Buffer {
  const envelope = JSON.stringify({
    version: entry.version,
    type: entry.type,
    id: entry.id,
    workspace_id: workspaceId,
    shard,
    position: entry.position,
    source_id: entry.sourceId,
    recorded_at: entry.recordedAt,
  });
  // The events are JSON already. Coming last, they can also be cut out again without being parsed.
  return Buffer.from(`${envelope.slice(0, -1)}${EVENTS_FIELD}${entry.events}}`);
}

/** Throws if this is no message of Runrate's. The error never quotes the message, which could be anything. */
export function decodeMessage(value: Buffer | null): EntryMessage {
  const cut = value?.indexOf(EVENTS_FIELD) ?? -1;
  const envelope = value && cut >= 0 ? parseJsonObject(`${value.toString('utf8', 0, cut)}}`) : null;
  if (!value || !envelope) throw new Error('It is not a JSON object that ends with "events"');
  const { id, workspace_id: workspaceId, shard, position } = envelope;
  if (!isUuid(id) || !isUuid(workspaceId)) throw new Error('Its id or workspace_id is not a UUID');
  if (!isWhole(shard) || shard >= SHARD_COUNT || !isWhole(position))
    throw new Error('Its shard or position is not valid');
  return { id, workspaceId, shard, position, events: value.subarray(cut + EVENTS_FIELD.length, -1) };
}

function isUuid(value: unknown): value is string {
  return typeof value === 'string' && UUID.test(value);
}

function isWhole(value: unknown): value is number {
  return typeof value === 'number' && Number.isSafeInteger(value) && value >= 0;
}
