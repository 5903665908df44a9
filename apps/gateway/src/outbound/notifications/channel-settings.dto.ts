import { Field, Flag, NULLABLE, OPTIONAL, requestTypes, Text, Texts } from '#platform/http';
import type { EventType } from '#platform/outbox';
import { fieldTypes } from '#domain/records';

/** What a chat can be told of. */
export const CHAT_TOPICS = {
  new_customer: ['movement.new'],
  expansion: ['movement.expansion'],
  contraction: ['movement.contraction'],
  churn: ['movement.churn'],
  reactivation: ['movement.reactivation'],
  scheduled_churn: ['churn.scheduled'],
  failed_payment: ['failed_payment'],
  alerts: ['alert.churn', 'alert.mrr_drop'],
  digest: ['digest'],
} satisfies Record<string, EventType[]>;
export type ChatTopic = keyof typeof CHAT_TOPICS;
export const CHAT_TOPIC_NAMES = Object.keys(CHAT_TOPICS) as ChatTopic[];

const byEventType = Object.fromEntries(
  CHAT_TOPIC_NAMES.flatMap((topic) => CHAT_TOPICS[topic].map((event) => [event, topic])),
);

export const CHAT_OPTIONS = {
  enabled: fieldTypes.flag,
  channel: requestTypes.orNull(fieldTypes.identifier),
  events: requestTypes.setOf(fieldTypes.oneOf(CHAT_TOPIC_NAMES, byEventType), 50),
};

export class ChatOptions {
  @Field(CHAT_OPTIONS.enabled, 'Switched on by giving an address') enabled?: boolean;
  @Field(CHAT_OPTIONS.channel, 'For people: the address decides where messages go') channel?: string | null;
  @Field(CHAT_OPTIONS.events, 'All by default') events?: ChatTopic[];
}

export class ChatChange extends ChatOptions {
  @Field(
    requestTypes.orNull(requestTypes.webAddress),
    "The chat's incoming webhook. It is never shown again; null removes it",
  )
  webhook_url?: string | null;
  @Field(requestTypes.orNull(requestTypes.webAddress), 'The same as `webhook_url`') url?: string | null;
}

export class ChatView extends ChatOptions {
  @Flag('Whether an address is stored') connected!: boolean;
}

export class WebhookSettings {
  @Flag('Whether events are sent') enabled!: boolean;
  @Text('Where events are posted', NULLABLE) url!: string | null;
  @Texts('The events that it gets') events!: string[];
  @Text('The signing secret, shown once, when it is made', OPTIONAL) secret?: string;
}
