/**
 * A workspace's log is cut into shards by customer, and each shard is projected on its own. The count and
 * the hash are a stored format: with others, a customer's new events would miss their old ones.
 */
export const SHARD_COUNT = 16;

export const ALL_SHARDS: readonly number[] = Array.from({ length: SHARD_COUNT }, (_, shard) => shard);

/** Every shard receives the workspace's plans and settings. This one's copy is what reports show. */
export const CATALOG_SHARD = 0;

/** 32-bit FNV-1a over UTF-16 code units. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash >>> 0;
}

export function shardOf(customerId: string): number {
  const hash = hashText(customerId);
  // FNV's lowest bits depend only on each character's lowest bits.
  return ((hash >>> 16) ^ (hash & 0xffff)) % SHARD_COUNT;
}
