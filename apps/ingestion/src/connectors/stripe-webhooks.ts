import { Injectable } from '@nestjs/common';
import { isUUID } from 'class-validator';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { ApiError, notFound } from '#platform/http';
import { schedule } from '#platform/jobs';
import { verifiedStripeEvent } from '#sources/connectors';
import { followsChanges } from './connection';
import { Keyring } from './credentials';
import { refetchJobs } from './jobs';
import { Links } from './links';

const refused = (message: string): ApiError => new ApiError(400, 'invalid_signature', message);

@Injectable()
export class StripeWebhooks {
  constructor(
    private readonly links: Links,
    private readonly keyring: Keyring,
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  async receive(
    workspaceId: string,
    sourceId: string,
    signature: string | undefined,
    body: unknown,
  ): Promise<void> {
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
  }
}
