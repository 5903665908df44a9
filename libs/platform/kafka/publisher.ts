import { type Admin, type Message, Partitioners, type Producer } from 'kafkajs';
import { getOrCreate } from '#domain/collections';
import type { KafkaSettings } from '#platform/config';
import type { LogEntry } from '#domain/events';
import { createClient, ensureTopic } from './client';
import { encodeMessage, messageKey, partitionOf } from './message';

/** A broker refuses a partition's batch over about 1 MB, and kafkajs never splits one. */
const MAX_BATCH_BYTES = 900_000;
const BYTES_AROUND_A_VALUE = 200;
const ALL_REPLICAS = -1;

export interface ShardEntries {
  shard: number;
  entries: LogEntry[];
}

export interface Placement {
  partition: number;
  /** Where the partition ended before these entries. */
  offset: number;
}

/** One connection to Kafka. After any failure, close it and open another. */
export class Publisher {
  private partitionCount = 0;

  private constructor(
    private readonly admin: Admin,
    private readonly producer: Producer,
    readonly topic: string,
  ) {}

  static async open(settings: KafkaSettings): Promise<Publisher> {
    const kafka = createClient(settings);
    const producer = kafka.producer({
      allowAutoTopicCreation: false,
      createPartitioner: Partitioners.DefaultPartitioner,
    });
    const publisher = new Publisher(kafka.admin(), producer, settings.topic);
    try {
      await publisher.admin.connect();
      await publisher.endOffsets();
      await producer.connect();
      return publisher;
    } catch (error) {
      await publisher.close();
      throw error;
    }
  }

  /** The next offset of each partition. Makes the topic if it is missing. */
  async endOffsets(): Promise<Map<number, number>> {
    await ensureTopic(this.admin, this.topic);
    const partitions = await this.admin.fetchTopicOffsets(this.topic);
    this.partitionCount = partitions.length;
    return new Map(partitions.map(({ partition, high }) => [partition, Number(high)]));
  }

  /** Resolves, by shard, once all replicas have the entries. A shard's entries keep their order. */
  async publish(workspaceId: string, shards: readonly ShardEntries[]): Promise<Map<number, Placement>> {
    const placements = new Map(
      shards.map(({ shard }) => [
        shard,
        { partition: partitionOf(workspaceId, shard, this.partitionCount), offset: Infinity },
      ]),
    );
    const messages = shards.flatMap(({ shard, entries }) =>
      entries.map((entry) => ({
        partition: partitionOf(workspaceId, shard, this.partitionCount),
        key: messageKey(workspaceId, shard),
        value: encodeMessage(workspaceId, shard, entry),
        headers: { traceparent: entry.traceparent ?? undefined },
      })),
    );
    for (const round of inRounds(messages)) {
      const receipts = await this.producer.send({ topic: this.topic, messages: round, acks: ALL_REPLICAS });
      for (const placement of placements.values()) {
        const receipt = receipts.find(({ partition }) => partition === placement.partition);
        if (receipt) placement.offset = Math.min(placement.offset, Number(receipt.baseOffset));
      }
    }
    return placements;
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.admin.disconnect(), this.producer.disconnect()]);
  }
}

/** Each round holds at most one batch's worth for each partition. */
function inRounds(messages: (Message & { partition: number; value: Buffer })[]): Message[][] {
  const rounds: Message[][] = [];
  const filling = new Map<number, { round: number; bytes: number }>();
  for (const message of messages) {
    const batch = getOrCreate(filling, message.partition, () => ({ round: 0, bytes: 0 }));
    const bytes = message.value.length + BYTES_AROUND_A_VALUE;
    if (batch.bytes > 0 && batch.bytes + bytes > MAX_BATCH_BYTES)
      Object.assign(batch, { round: batch.round + 1, bytes: 0 });
    batch.bytes += bytes;
    (rounds[batch.round] ??= []).push(message);
  }
  return rounds;
}
