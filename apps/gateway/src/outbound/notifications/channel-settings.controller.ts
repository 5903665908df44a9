import { Body, Controller, Get, Post, Put, type Type } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, named } from '#platform/http';
import { EVENT_TYPES } from '#platform/outbox';
import type { Endpoint } from '../delivery/endpoints';
import { WebhookChange } from '../webhooks/webhooks.dto';
import { Webhooks } from '../webhooks/webhooks.service';
import { ChatChange, ChatView, WebhookSettings } from './channel-settings.dto';
import { type ChatKind, Chats } from './chats';

/** Among the workspace's webhooks, the one that the settings stand for. */
const SETTINGS_WEBHOOK = 'wh_settings';

function chatController(kind: ChatKind, title: string): Type {
  @ApiTags('Notifications')
  @Controller(`settings/${kind}`)
  class ChatController {
    constructor(private readonly chats: Chats) {}

    @Get()
    @Action('notifications.read')
    @Answers(`What ${title} is told`, ChatView)
    get(@WorkspaceId() workspaceId: string): Promise<ChatView> {
      return this.chats.get(workspaceId, kind);
    }

    @Put()
    @Action('notifications.write')
    @Answers(`Connect ${title}, or change what it is told`, ChatView)
    change(@WorkspaceId() workspaceId: string, @Body() change: ChatChange): Promise<ChatView> {
      return this.chats.change(workspaceId, kind, change);
    }

    @Post()
    @Action('notifications.write')
    @Answers('The same as PUT', ChatView)
    post(@WorkspaceId() workspaceId: string, @Body() change: ChatChange): Promise<ChatView> {
      return this.change(workspaceId, change);
    }
  }
  return named(ChatController, `${title}SettingsController`);
}

@ApiTags('Notifications')
@Controller('settings/webhook')
class WebhookSettingsController {
  constructor(private readonly webhooks: Webhooks) {}

  @Get()
  @Action('webhooks.read')
  @Answers("The workspace's general webhook", WebhookSettings)
  async get(@WorkspaceId() workspaceId: string): Promise<WebhookSettings> {
    return settingsOf((await this.webhooks.list(workspaceId)).find(({ id }) => id === SETTINGS_WEBHOOK));
  }

  @Put()
  @Action('webhooks.write')
  @Answers('Set the general webhook, which gets all events by default', WebhookSettings)
  async change(@WorkspaceId() workspaceId: string, @Body() change: WebhookChange): Promise<WebhookSettings> {
    const options = { mayCreate: true, defaultEvents: EVENT_TYPES };
    const { webhook, secret } = await this.webhooks.save(workspaceId, SETTINGS_WEBHOOK, change, options);
    return { ...settingsOf(webhook), ...(secret && { secret }) };
  }

  @Post()
  @Action('webhooks.write')
  @Answers('The same as PUT', WebhookSettings)
  post(@WorkspaceId() workspaceId: string, @Body() change: WebhookChange): Promise<WebhookSettings> {
    return this.change(workspaceId, change);
  }
}

function settingsOf(webhook: Endpoint | undefined): WebhookSettings {
  return { enabled: webhook?.is_enabled ?? false, url: webhook?.url ?? null, events: webhook?.events ?? [] };
}

export const CHANNEL_CONTROLLERS = [
  chatController('slack', 'Slack'),
  chatController('teams', 'Teams'),
  WebhookSettingsController,
];
