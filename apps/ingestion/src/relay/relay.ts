import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import { Workspaces } from '#platform/access';
import type { KafkaSettings } from '#platform/config';
import { Database, PollingLoop } from '#platform/database';
import { Publisher } from '#platform/kafka';
import { lagOf } from '#platform/log';
import { counter, gauge, logger } from '#platform/telemetry';
import { relayWorkspace, TopicLostError, UNRELAYED_SHARDS } from './relay-workspace';

export const KAFKA_SETTINGS = Symbol('KafkaSettings');

/** Appends wake it, so this is only for retries and lost notifications. */
const POLL_MS = 3_000;
const LAST_SEND_MS = 5_000;
const TOPIC_CHECK_MS = 10_000;

const relayedEvents = counter('relayed_events', 'Events appended to Kafka');
const failures = counter('relay_failures', 'Failed attempts to append to Kafka');

/** Copies the log to Kafka. Writes never wait for it, so they go on while Kafka is down. */
@Injectable()
export class Relay implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly loop = new PollingLoop('Relaying the log to Kafka', POLL_MS, () => this.attempt());
  private publisher: Publisher | null = null;
  private topicCheckedAt = -Infinity;

  constructor(
    private readonly database: Database,
    private readonly workspaces: Workspaces,
    @Inject(KAFKA_SETTINGS) private readonly settings: KafkaSettings,
  ) {}

  onApplicationBootstrap(): void {
    gauge('relay_lag_events', 'Events in the log that Kafka does not have yet', async (lag) =>
      lag.set(await this.database.asScheduler((tx) => lagOf(tx, 'relay_positions'))),
    );
    this.database.notifications.listen('runrate_appended', () => this.loop.wake());
    this.loop.start();
  }

  /** The last requests' events are sent too, since no other copy may be left to do it. */
  async onApplicationShutdown(): Promise<void> {
    const finish = async (): Promise<void> => {
      await this.loop.stop();
      if (this.publisher) await this.attempt();
      await this.publisher?.close();
    };
    // A frozen broker must not hold up the exit: what is not sent stays in the log.
    await Promise.race([finish().catch(() => undefined), sleep(LAST_SEND_MS, null, { ref: false })]);
  }

  private async attempt(): Promise<void> {
    try {
      this.publisher ??= await Publisher.open(this.settings);
      if (performance.now() - this.topicCheckedAt > TOPIC_CHECK_MS)
        await this.rewindIfTopicWasLost(this.publisher);
      await this.relayEachWorkspace(this.publisher);
    } catch (error) {
      if (error instanceof TopicLostError) return this.rewind();
      failures.inc();
      await this.publisher?.close();
      this.publisher = null;
      this.topicCheckedAt = -Infinity;
      throw error;
    }
  }

  private async relayEachWorkspace(publisher: Publisher): Promise<void> {
    const behind = await this.database.asScheduler((tx) =>
      tx.rows<{ workspace_id: string }>(`SELECT DISTINCT workspace_id FROM ${UNRELAYED_SHARDS}`),
    );
    for (const { workspace_id } of behind) {
      const events = await this.database.inWorkspace(workspace_id, (tx) => relayWorkspace(tx, publisher));
      relayedEvents.inc(events);
      if (events > 0) this.loop.wake();
    }
  }

  /** A partition that ends before an offset which it once gave out belongs to a new topic or a new cluster. */
  private async rewindIfTopicWasLost(publisher: Publisher): Promise<void> {
    // In this order, so that what another copy sends in between cannot look like a loss.
    const sent = await this.database.asScheduler((tx) =>
      tx.rows<{ partition: number; offset: number }>(
        'SELECT kafka_partition AS partition, max(kafka_offset) AS offset FROM relay_positions GROUP BY 1',
      ),
    );
    const ends = await publisher.endOffsets();
    if (sent.some(({ partition, offset }) => offset >= (ends.get(partition) ?? 0))) await this.rewind();
    this.topicCheckedAt = performance.now();
  }

  private async rewind(): Promise<void> {
    logger.warn('The Kafka topic has lost its messages; it will be refilled from the log');
    for (const { id } of await this.workspaces.all()) {
      await this.database.inWorkspace(id, async (tx) => {
        await tx.takeTurn('relay');
        await tx.run('DELETE FROM relay_positions');
      });
    }
    this.loop.wake();
  }
}
