import { Body, Controller, Delete, Get, Param, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Done, done } from '#platform/http';
import { NewWebhook, WebhookChange, WebhookList, WebhookView, WebhookWithSecret } from './webhooks.dto';
import { Webhooks } from './webhooks.service';

@ApiTags('Webhooks')
@Controller('integrations/webhooks')
export class WebhooksController {
  constructor(private readonly webhooks: Webhooks) {}

  @Get()
  @Action('webhooks.read')
  @Answers('List webhooks', WebhookList)
  list(@WorkspaceId() workspaceId: string): Promise<WebhookList> {
    return this.webhooks.list(workspaceId);
  }

  @Get(':id')
  @Action('webhooks.read')
  @Answers('Get a webhook', WebhookView)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<WebhookView> {
    return this.webhooks.get(workspaceId, id);
  }

  @Post()
  @Action('webhooks.write')
  @Answers('Subscribe an address to events', WebhookWithSecret, 201)
  create(@WorkspaceId() workspaceId: string, @Body() body: NewWebhook) {
    return this.webhooks.create(workspaceId, body);
  }

  @Put(':id')
  @Action('webhooks.write')
  @Answers('Change some fields of a webhook', WebhookView)
  update(@WorkspaceId() workspaceId: string, @Param('id') id: string, @Body() change: WebhookChange) {
    return this.webhooks.update(workspaceId, id, change);
  }

  @Post(':id/rotate')
  @Action('webhooks.write')
  @Answers('Replace the signing secret, at once', WebhookWithSecret)
  rotate(@WorkspaceId() workspaceId: string, @Param('id') id: string) {
    return this.webhooks.rotate(workspaceId, id);
  }

  @Delete(':id')
  @Action('webhooks.delete')
  @Answers('Delete a webhook with its deliveries', Done)
  async delete(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<Done> {
    await this.webhooks.delete(workspaceId, id);
    return done('The webhook is deleted');
  }
}
