import { getOrCreate } from '#domain/collections';
import { ALL_SHARDS, EVENT_SEPARATOR, type NewEvent, type PersonalFields, shardOf } from '#domain/events';

/** Even at three bytes a character, an entry fits in a Kafka message. */
const MAX_ENTRY_CHARACTERS = 200_000;

/** A log entry that has no position yet. */
export interface DraftEntry {
  type: string;
  sourceId: string | null;
  events: NewEvent[];
  characters: number;
}

/** Deals events out to their shards, in order, and packs neighbours of one type and source into one entry. */
export function draftEntries(events: readonly NewEvent[]): Map<number, DraftEntry[]> {
  const byShard = new Map<number, DraftEntry[]>();
  const add = (shard: number, event: NewEvent): void => {
    const entries = getOrCreate(byShard, shard, () => []);
    let entry = entries.at(-1);
    if (
      entry?.type !== event.type ||
      entry.sourceId !== event.sourceId ||
      entry.characters >= MAX_ENTRY_CHARACTERS
    ) {
      entries.push((entry = { type: event.type, sourceId: event.sourceId, events: [], characters: 0 }));
    }
    entry.events.push(event);
    entry.characters += event.json.length;
  };
  for (const event of events) {
    if (event.customerId !== null) add(shardOf(event.customerId), event);
    else for (const shard of ALL_SHARDS) add(shard, event);
  }
  return byShard;
}

export function eventsJson({ events }: DraftEntry): string {
  return `[${events.map(({ json }) => json).join(EVENT_SEPARATOR)}]`;
}

export function personalJson({ events }: DraftEntry): string | null {
  const byCustomer = new Map<string, [string, object][]>();
  for (const { customerId, personal } of events) {
    if (customerId !== null && personal)
      getOrCreate(byCustomer, customerId, () => []).push([personal.recordId, personal.fields]);
  }
  if (byCustomer.size === 0) return null;
  const fields: PersonalFields = Object.fromEntries(
    [...byCustomer].map(([id, records]) => [id, Object.fromEntries(records)]),
  );
  return JSON.stringify(fields);
}
