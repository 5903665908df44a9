import { Injectable } from '@nestjs/common';
import { Workspaces } from '#platform/access';
import { Clock } from '#platform/clock';
import { notFound } from '#platform/http';
import { type Envelope, envelopeOf, EVENT_SAMPLES, EVENT_TYPES } from '#platform/outbox';
import { quoted } from '#domain/records';
import type { Verification } from './integrations.dto';

/** What automation platforms ask for while they are being connected. */
@Injectable()
export class Integrations {
  constructor(
    private readonly workspaces: Workspaces,
    private readonly clock: Clock,
  ) {}

  async verify(workspaceId: string): Promise<Verification> {
    const workspace = await this.workspaces.withId(workspaceId);
    return {
      success: true,
      account_id: workspaceId,
      account_name: workspace?.name ?? '',
      events: EVENT_TYPES,
    };
  }

  async sample(workspaceId: string, name: string): Promise<Envelope> {
    const type = EVENT_TYPES.find((known) => known === name);
    if (!type) throw notFound(`There is no event ${quoted(name)}. Valid ones: ${EVENT_TYPES.join(', ')}`);
    return envelopeOf('msg_sample', workspaceId, { type, data: EVENT_SAMPLES[type] }, await this.clock.now());
  }
}
