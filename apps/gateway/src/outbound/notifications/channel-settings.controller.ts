import { Body, Controller, Get, Post, Put, type Type } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, named } from '#platform/http';
import { WebhookChange } from '../webhooks/webhooks.dto';
import { ChatChange, ChatView, WebhookSettings } from './channel-settings.dto';
import { type ChatKind, Chats } from './chats';
import { GeneralWebhook } from './general-webhook';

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
  constructor(private readonly webhook: GeneralWebhook) {}

  @Get()
  @Action('webhooks.read')
  @Answers("The workspace's general webhook", WebhookSettings)
  get(@WorkspaceId() workspaceId: string): Promise<WebhookSettings> {
    return this.webhook.get(workspaceId);
  }

  @Put()
  @Action('webhooks.write')
  @Answers('Set the general webhook, which gets all events by default', WebhookSettings)
  change(@WorkspaceId() workspaceId: string, @Body() change: WebhookChange): Promise<WebhookSettings> {
    return this.webhook.change(workspaceId, change);
  }

  @Post()
  @Action('webhooks.write')
  @Answers('The same as PUT', WebhookSettings)
  post(@WorkspaceId() workspaceId: string, @Body() change: WebhookChange): Promise<WebhookSettings> {
    return this.change(workspaceId, change);
  }
}

export const CHANNEL_CONTROLLERS = [
  chatController('slack', 'Slack'),
  chatController('teams', 'Teams'),
  WebhookSettingsController,
];
