import { EventEmitter, once } from 'node:events';
import { Injectable } from '@nestjs/common';
import { getOrCreate } from '#domain/collections';
import type { WorkspaceTransaction } from '#platform/database';
import { type Delivery, type EntryMessage, messageKey } from '#platform/kafka';
import { readEntries } from '#platform/log';
import { Feed, type LaggingShard, MAX_EVENTS_PER_PASS, type SuppliedEntry } from './feed';
import { Stalls } from './stalls';

/** Past this, the consumer stops fetching until the projector has made room. */
const MAX_BYTES = 128 * 1024 * 1024;
const BYTES_AROUND_A_MESSAGE = 1_000;

export type Received = EntryMessage & Pick<Delivery, 'traceparent' | 'finish'>;

/**
 * Holds what the consumer has received until it is projected, so that one workspace's import can build up a
 * large batch without blocking the partitions that it shares with others.
 *
 * The log stays the record. A message counts only if the log has an entry with its id at its position, and
 * whatever Kafka has lost is read from the log.
 */
@Injectable()
export class KafkaFeed extends Feed {
  private readonly byShard = new Map<string, Set<Received>>();
  private readonly signals = new EventEmitter<{ arrival: []; room: [] }>();
  private readonly stalls = new Stalls();
  private bytes = 0;

  get isFull(): boolean {
    return this.bytes > MAX_BYTES * 0.75;
  }

  /** Resolves when there is room for more. */
  async accept(messages: Received[]): Promise<void> {
    for (const message of messages) {
      // A slice would keep the whole fetch in memory.
      const kept = { ...message, events: Buffer.from(message.events) };
      getOrCreate(this.byShard, messageKey(kept.workspaceId, kept.shard), () => new Set()).add(kept);
      this.bytes += sizeOf(kept);
    }
    this.signals.emit('arrival');
    while (this.bytes > MAX_BYTES) await once(this.signals, 'room');
  }

  async ready(findLagging: () => Promise<LaggingShard[]>): Promise<LaggingShard[]> {
    // Only messages that came before the query can be judged by its result.
    const earlier = [...this.byShard].map(([key, messages]) => ({ key, messages: [...messages] }));
    const lagging = new Map(
      (await findLagging()).map((shard) => [messageKey(shard.workspace_id, shard.shard), shard]),
    );
    for (const { key, messages } of earlier) {
      const { position = Infinity, head = 0 } = lagging.get(key) ?? {};
      // Projected by now, or in no log of this installation.
      for (const message of messages)
        if (message.position <= position || message.position > head) this.release(key, message);
    }
    this.signals.emit('room');
    const at = performance.now();
    this.stalls.observe([...lagging.values()], at);
    return [...lagging]
      .filter(
        ([key, shard]) =>
          this.byShard.has(key) || shard.is_due || this.stalls.overdueUpTo(shard, at) > shard.position,
      )
      .map(([, shard]) => shard);
  }

  async read(tx: WorkspaceTransaction, lagging: LaggingShard, position: number): Promise<SuppliedEntry[]> {
    const { shard } = lagging;
    const overdueUpTo = this.stalls.overdueUpTo(lagging, performance.now());
    const messages = [...(this.byShard.get(messageKey(tx.workspaceId, shard)) ?? [])];
    const upTo = messages.reduce((last, message) => Math.max(last, message.position), overdueUpTo);
    const held = new Map(messages.map((message) => [message.id, message]));
    const entries = await readEntries(tx, shard, position, { maxEvents: MAX_EVENTS_PER_PASS, upTo, held });
    return entries.map((entry) => {
      const message = held.get(entry.id);
      return message ? { ...entry, viaKafka: true, traceparent: message.traceparent } : entry;
    });
  }

  onArrival(listener: () => void): void {
    this.signals.on('arrival', listener);
  }

  private release(key: string, message: Received): void {
    const messages = this.byShard.get(key);
    messages?.delete(message);
    if (messages?.size === 0) this.byShard.delete(key);
    this.bytes -= sizeOf(message);
    message.finish();
  }
}

function sizeOf(message: Received): number {
  return message.events.length + BYTES_AROUND_A_MESSAGE;
}
