import { Injectable } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { ApiError, conflict, invalidRequest, notFound } from '#platform/http';
import { clearLane } from '#platform/jobs';
import type { EventType } from '#platform/outbox';
import { quoted } from '#domain/records';
import { randomId, Secrets } from '#platform/secrets';
import { type Endpoint, saveEndpoint, secretContext } from '../delivery/endpoints';
import { newSigningSecret } from '../delivery/signature';
import { TargetGuard } from '../delivery/target-guard';
import {
  type NewWebhook,
  type WebhookChange,
  type WebhookList,
  type WebhookView,
  webhookView,
} from './webhooks.dto';

const MAX_WEBHOOKS = 50;

interface Saving {
  mayCreate?: boolean;
  defaultEvents?: EventType[];
  rotatesSecret?: boolean;
}

@Injectable()
export class Webhooks {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly secrets: Secrets,
    private readonly guard: TargetGuard,
  ) {}

  all(workspaceId: string): Promise<Endpoint[]> {
    return this.database.inWorkspace(workspaceId, allWebhooks);
  }

  async list(workspaceId: string): Promise<WebhookList> {
    return { webhooks: (await this.all(workspaceId)).map(webhookView) };
  }

  async get(workspaceId: string, id: string): Promise<WebhookView> {
    return webhookView(withId(await this.all(workspaceId), id));
  }

  async create(workspaceId: string, body: NewWebhook) {
    const { webhook, secret } = await this.save(workspaceId, randomId('wh'), body, {
      mayCreate: true,
    });
    return { ...webhookView(webhook), secret };
  }

  async update(workspaceId: string, id: string, change: WebhookChange): Promise<WebhookView> {
    return webhookView((await this.save(workspaceId, id, change)).webhook);
  }

  async rotate(workspaceId: string, id: string) {
    const { webhook, secret } = await this.save(workspaceId, id, {}, { rotatesSecret: true });
    return { ...webhookView(webhook), secret };
  }

  /** `secret` is null unless a new one was made. */
  async save(
    workspaceId: string,
    id: string,
    change: WebhookChange,
    { mayCreate, defaultEvents = [], rotatesSecret }: Saving = {},
  ): Promise<{ webhook: Endpoint; secret: string | null }> {
    if (change.url !== undefined) await this.guard.check(change.url);
    const created_at = new Date(await this.clock.now());
    return this.database.inTurn(workspaceId, 'endpoints', async (tx) => {
      const all = await allWebhooks(tx);
      const before = mayCreate ? all.find((other) => other.id === id) : withId(all, id);
      const secret = !before || rotatesSecret ? newSigningSecret() : null;
      const webhook: Endpoint = {
        id,
        kind: 'webhook',
        created_at: before?.created_at ?? created_at,
        name: change.name ?? before?.name ?? null,
        url: change.url ?? before?.url ?? null,
        events: eventsIn(change) ?? before?.events ?? defaultEvents,
        is_enabled: change.enabled ?? before?.is_enabled ?? true,
        sealed_secret: secret
          ? this.secrets.seal(secret, secretContext(tx, id))
          : (before?.sealed_secret ?? null),
      };
      refuseUnlessSound(
        webhook,
        all.filter((other) => other !== before),
      );
      await saveEndpoint(tx, webhook);
      return { webhook, secret };
    });
  }

  /** Its deliveries go with it, sent or not. */
  delete(workspaceId: string, id: string): Promise<void> {
    return this.database.inTurn(workspaceId, 'endpoints', async (tx) => {
      withId(await allWebhooks(tx), id);
      await tx.run('DELETE FROM endpoints WHERE id = $1', [id]);
      await tx.run('DELETE FROM deliveries WHERE endpoint_id = $1', [id]);
      await clearLane(tx, 'deliveries', id);
    });
  }
}

function allWebhooks(tx: WorkspaceTransaction): Promise<Endpoint[]> {
  return tx.rows<Endpoint>(`SELECT * FROM endpoints WHERE kind = 'webhook' ORDER BY created_at, id`);
}

function withId(webhooks: Endpoint[], id: string): Endpoint {
  const found = webhooks.find((webhook) => webhook.id === id);
  if (!found) throw notFound(`There is no webhook ${quoted(id)}`);
  return found;
}

function eventsIn({ events, event_type }: WebhookChange): EventType[] | undefined {
  return event_type ? [...new Set([event_type, ...(events ?? [])])] : events;
}

function refuseUnlessSound({ url, events }: Endpoint, others: Endpoint[]): void {
  if (url === null) throw invalidRequest('url is required');
  if (events.length === 0) throw invalidRequest('events or event_type must name at least one event');
  for (const other of others.filter((webhook) => webhook.url === url)) {
    const shared = other.events.find((event) => events.includes(event));
    if (shared) throw conflict(`The webhook ${other.id} already sends ${shared} to this url`);
  }
  if (others.length >= MAX_WEBHOOKS)
    throw new ApiError(409, 'too_many_webhooks', `A workspace can have ${MAX_WEBHOOKS} webhooks at most`);
}
