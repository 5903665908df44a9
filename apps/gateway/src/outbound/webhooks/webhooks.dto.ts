import {
  Choice,
  Field,
  Flag,
  Instant,
  Nested,
  NULLABLE,
  REQUIRED,
  requestTypes,
  Text,
  Texts,
} from '#platform/http';
import { EVENT_TYPES, type EventType } from '#platform/outbox';
import { fieldTypes } from '#domain/records';
import type { Endpoint } from '../delivery/endpoints';

export const eventType = fieldTypes.oneOf(EVENT_TYPES);

class WebhookOptions {
  @Field(requestTypes.setOf(eventType, 100), 'The events to send') events?: EventType[];
  @Field(eventType, 'One event, instead of `events`') event_type?: EventType;
  @Field(fieldTypes.label, 'For people') name?: string;
  @Field(fieldTypes.flag, 'True by default') enabled?: boolean;
}

export class NewWebhook extends WebhookOptions {
  @Field(requestTypes.webAddress, 'Where events are posted', REQUIRED) url!: string;
}

export class WebhookChange extends WebhookOptions {
  @Field(requestTypes.webAddress, 'Where events are posted') url?: string;
}

export class WebhookView {
  @Text("The webhook's id") id!: string;
  @Text('For people', NULLABLE) name!: string | null;
  @Text('Where events are posted') url!: string;
  @Texts('The events that it gets') events!: string[];
  @Choice(EVENT_TYPES, 'The first of them') event_type!: string;
  @Flag('False also after the receiver has answered 410') enabled!: boolean;
  @Instant('When it was made') created_at!: Date;
}

export class WebhookWithSecret extends WebhookView {
  @Text('The signing secret, shown this once') secret!: string;
}

export class WebhookList {
  @Nested([WebhookView]) webhooks!: WebhookView[];
}

export function webhookView({ id, name, url, events, is_enabled, created_at }: Endpoint): WebhookView {
  return { id, name, url: url ?? '', events, event_type: events[0] ?? '', enabled: is_enabled, created_at };
}
