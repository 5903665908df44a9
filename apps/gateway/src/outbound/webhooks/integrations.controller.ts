import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId, Workspaces } from '#platform/access';
import { Clock } from '#platform/clock';
import { Answers, AnyObject, Flag, Instant, notFound, Text, Texts } from '#platform/http';
import { type Envelope, envelopeOf, EVENT_SAMPLES, EVENT_TYPES } from '#platform/outbox';
import { quoted } from '#domain/records';

class Verification {
  @Flag('Always true') success!: true;
  @Text("The workspace's id") account_id!: string;
  @Text("The workspace's name") account_name!: string;
  @Texts('The events that a webhook can get') events!: string[];
}

class WebhookBody {
  @Text('The same as the `webhook-id` header') id!: string;
  @Text("The event's type") type!: string;
  @Text('The same as `type`') event!: string;
  @Instant('When it happened') timestamp!: string;
  @Instant('The same as `timestamp`') created!: string;
  @Text('Where it happened') workspace_id!: string;
  @AnyObject('Depends on the type') data!: object;
}

@ApiTags('Webhooks')
@Controller('integrations')
export class IntegrationsController {
  constructor(
    private readonly workspaces: Workspaces,
    private readonly clock: Clock,
  ) {}

  @Get('verify')
  @Action('settings.read')
  @Answers('Check a key, as automation platforms do when they connect', Verification)
  async verify(@WorkspaceId() workspaceId: string): Promise<Verification> {
    const workspace = await this.workspaces.withId(workspaceId);
    return {
      success: true,
      account_id: workspaceId,
      account_name: workspace?.name ?? '',
      events: EVENT_TYPES,
    };
  }

  @Get('sample/:event')
  @Action('settings.read')
  @Answers("An invented example of an event's body", WebhookBody)
  async sample(@WorkspaceId() workspaceId: string, @Param('event') name: string): Promise<Envelope> {
    const type = EVENT_TYPES.find((known) => known === name);
    if (!type) throw notFound(`There is no event ${quoted(name)}. Valid ones: ${EVENT_TYPES.join(', ')}`);
    return envelopeOf('msg_sample', workspaceId, { type, data: EVENT_SAMPLES[type] }, await this.clock.now());
  }
}
