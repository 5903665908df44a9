import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import type { Envelope } from '#platform/outbox';
import { Verification, WebhookBody } from './integrations.dto';
import { Integrations } from './integrations.service';

@ApiTags('Webhooks')
@Controller('integrations')
export class IntegrationsController {
  constructor(private readonly integrations: Integrations) {}

  @Get('verify')
  @Action('settings.read')
  @Answers('Check a key, as automation platforms do when they connect', Verification)
  verify(@WorkspaceId() workspaceId: string): Promise<Verification> {
    return this.integrations.verify(workspaceId);
  }

  @Get('sample/:event')
  @Action('settings.read')
  @Answers("An invented example of an event's body", WebhookBody)
  sample(@WorkspaceId() workspaceId: string, @Param('event') name: string): Promise<Envelope> {
    return this.integrations.sample(workspaceId, name);
  }
}
