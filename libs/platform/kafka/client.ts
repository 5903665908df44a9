import { type Admin, Kafka, logLevel, type SASLOptions } from 'kafkajs';
import type { KafkaSettings } from '#platform/config';
import { SHARD_COUNT } from '#domain/events';
import { logger } from '#platform/telemetry';
import './codecs';
import './idle-timer-fix';

/** Few and quick: whoever uses a client starts again with a new one, which is the more thorough cure. */
export const RETRY = { retries: 3, initialRetryTime: 200, maxRetryTime: 1_000 };

export function createClient({ brokers, ssl, sasl }: KafkaSettings): Kafka {
  return new Kafka({
    clientId: 'runrate',
    brokers,
    ssl,
    sasl: sasl as SASLOptions | undefined,
    connectionTimeout: 5_000,
    requestTimeout: 15_000,
    retry: RETRY,
    // It reports every retried request as an error. What does fail is thrown, and logged there.
    logLevel: logLevel.WARN,
    logCreator:
      () =>
      ({ log }) =>
        logger.debug({ kafka: log.error as unknown }, log.message),
  });
}

/** An existing topic is used as it is, whatever its partitions and retention. */
export async function ensureTopic(admin: Admin, topic: string): Promise<void> {
  if ((await admin.listTopics()).includes(topic)) return;
  const brokersDefault = -1;
  await admin.createTopics({
    topics: [{ topic, numPartitions: SHARD_COUNT, replicationFactor: brokersDefault }],
    waitForLeaders: false,
  });
}
