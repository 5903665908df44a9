import { Controller } from '@nestjs/common';
import { EventPattern, Payload } from '@nestjs/microservices';
import { Workspaces } from '#platform/access';
import { Database } from '#platform/database';
import { decodeMessage, type Delivery, EVENT_BATCHES } from '#platform/kafka';
import { messageOf } from '#domain/errors';
import { logger } from '#platform/telemetry';
import { setAside } from '../counters';
import { KafkaFeed, type Received } from './kafka-feed';

/** Somebody writing to the wrong topic must not fill the database. */
const MAX_LISTED_MESSAGES = 1_000;

@Controller()
export class EventsConsumer {
  constructor(
    private readonly feed: KafkaFeed,
    private readonly database: Database,
    private readonly workspaces: Workspaces,
  ) {}

  @EventPattern(EVENT_BATCHES)
  async receive(@Payload() deliveries: Delivery[]): Promise<void> {
    const received: Received[] = [];
    const unreadable: (Delivery & { reason: string })[] = [];
    for (const delivery of deliveries) {
      try {
        received.push({
          ...decodeMessage(delivery.value),
          traceparent: delivery.traceparent,
          finish: delivery.finish,
        });
      } catch (error) {
        unreadable.push({ ...delivery, reason: messageOf(error) });
      }
    }
    if (unreadable.length > 0) await this.setAside(unreadable);
    await this.feed.accept(received);
  }

  /** Such a message names no workspace, so it is listed in the operator's. */
  private async setAside(messages: (Delivery & { reason: string })[]): Promise<void> {
    const operatorId = await this.workspaces.operatorId();
    await this.database.inWorkspace(operatorId, (tx) =>
      tx.run(
        `INSERT INTO set_aside_messages (workspace_id, kafka_partition, kafka_offset, reason)
         SELECT $1, * FROM unnest($2::integer[], $3::bigint[], $4::text[])
         LIMIT greatest(0, ${MAX_LISTED_MESSAGES} - (SELECT count(*) FROM set_aside_messages))
         ON CONFLICT DO NOTHING`,
        [
          operatorId,
          ...(['partition', 'offset', 'reason'] as const).map((field) =>
            messages.map((message) => message[field]),
          ),
        ],
      ),
    );
    logger.error(
      { partition: messages[0]?.partition, count: messages.length },
      'Unreadable Kafka messages were set aside',
    );
    setAside.inc({ kind: 'message' }, messages.length);
    for (const { finish } of messages) finish();
  }
}
