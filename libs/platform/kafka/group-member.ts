import type { Consumer, EachBatchPayload, Kafka } from 'kafkajs';
import type { KafkaSettings } from '#platform/config';
import { logger } from '#platform/telemetry';
import { createClient, ensureTopic, RETRY } from './client';
import { OffsetTracker } from './offset-tracker';

const SESSION_TIMEOUT_MS = 10_000;
const HEARTBEAT_MS = 2_000;
const COMMIT_MS = 1_000;
/** Longer than a rebalance may take. */
const SILENCE_MS = 30_000;

export interface Delivery {
  partition: number;
  offset: number;
  value: Buffer | null;
  traceparent: string | null;
  /** Until this is called, the group's offset stays before the message, and a crash delivers it again. */
  finish: () => void;
}

export type BatchHandler = (deliveries: Delivery[]) => Promise<void>;

/** One life of a consumer. Once `failure` resolves, leave, and start again with another. */
export class GroupMember {
  private readonly kafka: Kafka;
  private readonly topic: string;
  private readonly consumer: Consumer;
  private offsets = new OffsetTracker();
  private heardAt = performance.now();
  private ticker: NodeJS.Timeout | undefined;
  private fail: (cause: unknown) => void = () => undefined;
  readonly failure = new Promise<unknown>((resolve) => (this.fail = resolve));

  constructor(
    settings: KafkaSettings,
    groupId: string,
    private readonly handle: BatchHandler,
  ) {
    this.kafka = createClient(settings);
    this.topic = settings.topic;
    this.consumer = this.kafka.consumer({
      groupId,
      sessionTimeout: SESSION_TIMEOUT_MS,
      rebalanceTimeout: SESSION_TIMEOUT_MS,
      heartbeatInterval: HEARTBEAT_MS,
      maxWaitTimeInMs: HEARTBEAT_MS,
      allowAutoTopicCreation: false,
      // kafkajs restarts after some errors and silently stays dead after others. One way for all is safer.
      retry: { ...RETRY, restartOnFailure: () => Promise.resolve(false) },
    });
  }

  /** Resolves when it has joined or failed; `onJoin` is also called after each rebalance. */
  async join(onJoin: (partitions: number[]) => void): Promise<void> {
    const { consumer } = this;
    consumer.on(consumer.events.CRASH, ({ payload }) => this.fail(payload.error));
    consumer.on(consumer.events.HEARTBEAT, () => (this.heardAt = performance.now()));
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      // Its partitions may have changed, and each is read again from its committed offset.
      this.offsets = new OffsetTracker();
      onJoin(payload.memberAssignment[this.topic] ?? []);
    });
    this.ticker = setInterval(() => void this.tick(), COMMIT_MS);
    try {
      const admin = this.kafka.admin();
      await admin.connect();
      await ensureTopic(admin, this.topic).finally(() => admin.disconnect());
      await consumer.connect();
      await consumer.subscribe({ topic: this.topic, fromBeginning: true });
      await consumer.run({ autoCommit: false, eachBatch: (payload) => this.receive(payload) });
    } catch (error) {
      this.fail(error);
    }
  }

  async leave(): Promise<void> {
    clearInterval(this.ticker);
    await this.commit();
    await this.consumer.disconnect();
  }

  private async receive(payload: EachBatchPayload): Promise<void> {
    const { partition, messages } = payload.batch;
    const deliveries = messages.map(({ offset, value, headers }) => ({
      partition,
      offset: Number(offset),
      value,
      traceparent: headers?.traceparent?.toString() ?? null,
      finish: this.offsets.received(partition, Number(offset)),
    }));
    // kafkajs sends no heartbeat while a handler runs. One that fails here fails again after the batch.
    const heartbeats = setInterval(() => void payload.heartbeat().catch(() => undefined), HEARTBEAT_MS);
    await this.handle(deliveries).finally(() => clearInterval(heartbeats));
  }

  private async tick(): Promise<void> {
    if (performance.now() - this.heardAt > SILENCE_MS)
      this.fail(new Error(`No heartbeat for ${SILENCE_MS / 1000} s`));
    else await this.commit();
  }

  /** A lost commit costs only some repeated deliveries. */
  private commit(): Promise<void> {
    return this.offsets
      .commit((offsets) =>
        this.consumer.commitOffsets(
          offsets.map(({ partition, offset }) => ({
            topic: this.topic,
            partition,
            offset: String(offset),
          })),
        ),
      )
      .catch((err: unknown) => logger.debug({ err }, 'Offsets were not committed'));
  }
}
