import { Injectable } from '@nestjs/common';
import { EVENT_TYPES } from '#platform/outbox';
import type { Endpoint } from '../delivery/endpoints';
import type { WebhookChange } from '../webhooks/webhooks.dto';
import { Webhooks } from '../webhooks/webhooks.service';
import type { WebhookSettings } from './channel-settings.dto';

/** Among the workspace's webhooks, the one that the settings stand for. */
const SETTINGS_WEBHOOK = 'wh_settings';

@Injectable()
export class GeneralWebhook {
  constructor(private readonly webhooks: Webhooks) {}

  async get(workspaceId: string): Promise<WebhookSettings> {
    return settingsOf((await this.webhooks.all(workspaceId)).find(({ id }) => id === SETTINGS_WEBHOOK));
  }

  async change(workspaceId: string, change: WebhookChange): Promise<WebhookSettings> {
    const options = { mayCreate: true, defaultEvents: EVENT_TYPES };
    const { webhook, secret } = await this.webhooks.save(workspaceId, SETTINGS_WEBHOOK, change, options);
    return { ...settingsOf(webhook), ...(secret && { secret }) };
  }
}

function settingsOf(webhook: Endpoint | undefined): WebhookSettings {
  return { enabled: webhook?.is_enabled ?? false, url: webhook?.url ?? null, events: webhook?.events ?? [] };
}
