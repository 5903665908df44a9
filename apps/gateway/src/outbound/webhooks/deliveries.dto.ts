import { AnyObject, Choice, Count, Field, Instant, Nested, NULLABLE, PageQuery, Text } from '#platform/http';
import { fieldTypes } from '#domain/records';
import type { Attempt } from '../delivery/delivery-worker';
import { eventType } from './webhooks.dto';

const STATUSES = ['pending', 'delivered', 'failed'] as const;

export class DeliveriesQuery extends PageQuery {
  @Field(fieldTypes.identifier, "A webhook's id, `slack` or `teams`") webhook_id?: string;
  @Field(eventType, 'Only this event') event?: string;
  @Field(fieldTypes.oneOf(STATUSES), 'Only this status') status?: string;
}

class DeliveryAttempt implements Attempt {
  @Instant('When it ended') at!: string;
  @Count("The receiver's answer", NULLABLE) status_code!: number | null;
  @Text('Why it failed', NULLABLE) error!: string | null;
}

export class DeliveryView {
  @Text('The `webhook-id` header of every attempt') id!: string;
  @Text("The webhook's id, `slack` or `teams`") webhook_id!: string;
  @Text("The event's type") event!: string;
  @Choice(STATUSES, '`failed` once it has been given up') status!: string;
  @Nested([DeliveryAttempt], 'The last 30, oldest first') attempts!: DeliveryAttempt[];
  @Instant('When it is tried next', NULLABLE) next_attempt_at!: Date | null;
  @Instant('When the event happened') created_at!: Date;
  @AnyObject('The event as a webhook gets it. Empty without the permission customers.read') payload!: object;
}
