import { Injectable } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import type { Envelope } from '#platform/outbox';
import { Secrets } from '#platform/secrets';
import { DeliveryWorker } from '../delivery/delivery-worker';
import { type Endpoint, findEndpoint, saveEndpoint, secretContext } from '../delivery/endpoints';
import { postJson } from '../delivery/post-json';
import { TargetGuard } from '../delivery/target-guard';
import { CHAT_TOPIC_NAMES, CHAT_TOPICS, type ChatChange, type ChatView } from './channel-settings.dto';
import { slackMessage, teamsMessage } from './chat-messages';
import { noticeOf } from './notices';

const MESSAGE_FOR = { slack: slackMessage, teams: teamsMessage };
export type ChatKind = keyof typeof MESSAGE_FOR;

/** A workspace's Slack and Teams channels. */
@Injectable()
export class Chats {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly secrets: Secrets,
    private readonly guard: TargetGuard,
    deliveries: DeliveryWorker,
  ) {
    for (const kind of ['slack', 'teams'] as const) {
      deliveries.sendWith(kind, ({ payload, secret: url }, stopping) => {
        const message = MESSAGE_FOR[kind](noticeOf(JSON.parse(payload) as Envelope));
        return postJson(guard, url, { body: JSON.stringify(message) }, stopping);
      });
    }
  }

  async get(workspaceId: string, kind: ChatKind): Promise<ChatView> {
    return viewOf(await this.database.inWorkspace(workspaceId, (tx) => findEndpoint(tx, kind)));
  }

  async change(workspaceId: string, kind: ChatKind, change: ChatChange): Promise<ChatView> {
    const url = change.webhook_url === undefined ? change.url : change.webhook_url;
    if (url) await this.guard.check(url);
    const now = new Date(await this.clock.now());
    return this.database.inTurn(workspaceId, 'endpoints', async (tx) => {
      const before = await findEndpoint(tx, kind);
      const { enabled, channel, events } = {
        ...viewOf(before),
        ...(url !== undefined && { enabled: url !== null }),
        ...change,
      };
      const endpoint: Endpoint = {
        id: kind,
        kind,
        name: channel,
        url: null,
        sealed_secret:
          url === undefined
            ? (before?.sealed_secret ?? null)
            : url && this.secrets.seal(url, secretContext(tx, kind)),
        events: events.flatMap((topic) => CHAT_TOPICS[topic]),
        is_enabled: enabled,
        created_at: now,
      };
      await saveEndpoint(tx, endpoint);
      return viewOf(endpoint);
    });
  }
}

function viewOf(endpoint: Endpoint | undefined): Required<ChatView> {
  const topics = endpoint?.events.flatMap((event) =>
    CHAT_TOPIC_NAMES.filter((topic) => CHAT_TOPICS[topic][0] === event),
  );
  return {
    enabled: endpoint?.is_enabled ?? false,
    connected: Boolean(endpoint?.sealed_secret),
    channel: endpoint?.name ?? null,
    events: topics ?? CHAT_TOPIC_NAMES,
  };
}
