import { Body, Controller, Headers, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Public } from '#platform/access';
import { Answers, Flag, TakesFile } from '#platform/http';
import { StripeWebhooks } from './stripe-webhooks';

class Received {
  @Flag('Always true') received!: true;
}

@ApiTags('Connectors')
@Controller('connectors/stripe')
export class StripeWebhookController {
  constructor(private readonly webhooks: StripeWebhooks) {}

  /** The answer comes once the refetch is stored as a job. */
  @Post(':workspace/:source')
  @Public()
  @TakesFile()
  @Answers('Receive an event that Stripe has signed', Received)
  async receive(
    @Param('workspace') workspaceId: string,
    @Param('source') sourceId: string,
    @Headers() headers: Record<string, string | undefined>,
    @Body() body: unknown,
  ): Promise<Received> {
    await this.webhooks.receive(workspaceId, sourceId, headers['stripe-signature'], body);
    return { received: true };
  }
}
