import { Body, Controller, Delete, Get, Param, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Done, done } from '#platform/http';
import { randomId } from '#platform/secrets';
import {
  NewWebhook,
  WebhookChange,
  WebhookList,
  WebhookView,
  webhookView,
  WebhookWithSecret,
} from './webhooks.dto';
import { Webhooks } from './webhooks.service';

@ApiTags('Webhooks')
@Controller('integrations/webhooks')
export class WebhooksController {
  constructor(private readonly webhooks: Webhooks) {}

  @Get()
  @Action('webhooks.read')
  @Answers('List webhooks', WebhookList)
  async list(@WorkspaceId() workspaceId: string): Promise<WebhookList> {
    return { webhooks: (await this.webhooks.list(workspaceId)).map(webhookView) };
  }

  @Get(':id')
  @Action('webhooks.read')
  @Answers('Get a webhook', WebhookView)
  async get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<WebhookView> {
    return webhookView(await this.webhooks.get(workspaceId, id));
  }

  @Post()
  @Action('webhooks.write')
  @Answers('Subscribe an address to events', WebhookWithSecret, 201)
  async create(@WorkspaceId() workspaceId: string, @Body() body: NewWebhook) {
    const { webhook, secret } = await this.webhooks.save(workspaceId, randomId('wh'), body, {
      mayCreate: true,
    });
    return { ...webhookView(webhook), secret };
  }

  @Put(':id')
  @Action('webhooks.write')
  @Answers('Change some fields of a webhook', WebhookView)
  async update(@WorkspaceId() workspaceId: string, @Param('id') id: string, @Body() change: WebhookChange) {
    return webhookView((await this.webhooks.save(workspaceId, id, change)).webhook);
  }

  @Post(':id/rotate')
  @Action('webhooks.write')
  @Answers('Replace the signing secret, at once', WebhookWithSecret)
  async rotate(@WorkspaceId() workspaceId: string, @Param('id') id: string) {
    const { webhook, secret } = await this.webhooks.save(workspaceId, id, {}, { rotatesSecret: true });
    return { ...webhookView(webhook), secret };
  }

  @Delete(':id')
  @Action('webhooks.delete')
  @Answers('Delete a webhook with its deliveries', Done)
  async delete(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<Done> {
    await this.webhooks.delete(workspaceId, id);
    return done('The webhook is deleted');
  }
}
