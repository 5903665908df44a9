import { Body, Controller, Headers, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { isUUID } from 'class-validator';
import { Public } from '#platform/access';
import { Clock } from '#platform/clock';
import { verifiedStripeEvent } from '#sources/connectors';
import { Database } from '#platform/database';
import { Answers, ApiError, Flag, notFound, TakesFile } from '#platform/http';
import { schedule } from '#platform/jobs';
import { followsChanges } from './connection';
import { Keyring } from './credentials';
import { refetchJobs } from './jobs';
import { Links } from './links';

class Received {
  @Flag('Always true') received!: true;
}

const refused = (message: string): ApiError => new ApiError(400, 'invalid_signature', message);

@ApiTags('Connectors')
@Controller('connectors/stripe')
export class StripeWebhookController {
  constructor(
    private readonly links: Links,
    private readonly keyring: Keyring,
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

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
    const connection =
      isUUID(workspaceId, 'all') && isUUID(sourceId, 'all')
        ? await this.links.load({ workspaceId, sourceId })
        : undefined;
    if (connection?.type !== 'stripe' || connection.sealedCredentials === null)
      throw notFound('No Stripe account is connected at this address');
    const secret = this.keyring.unseal(sourceId, connection.sealedCredentials).webhook_secret;
    if (!secret)
      throw refused(
        "The data source has no webhook_secret. Send the endpoint's signing secret to /settings/stripe",
      );
    const signature = headers['stripe-signature'];
    if (!signature || !Buffer.isBuffer(body))
      throw refused('An event needs a body and the header Stripe-Signature');
    const event = await verifiedStripeEvent(body, signature, secret);
    if (!event)
      throw refused(
        "The signature does not fit the data source's webhook_secret, or is over five minutes old",
      );

    if (event.change && followsChanges(connection)) {
      const jobs = refetchJobs(sourceId, [event.change], await this.clock.now());
      await this.database.inWorkspace(workspaceId, (tx) => schedule(tx, jobs));
    }
    return { received: true };
  }
}
