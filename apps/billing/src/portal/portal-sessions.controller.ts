import { Body, Controller, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, Provenance } from '#platform/access';
import { Answers, Field, REQUIRED, requestTypes } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { Secrets } from '#platform/secrets';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { existingCustomer } from '../customers/customer';
import { openPortalSession, PortalLink } from './portal-session';

class NewPortalSession {
  @Field(fieldTypes.identifier, 'Whose portal', REQUIRED) customerId!: string;
  @Field(requestTypes.webAddress, 'Where its link back leads') returnUrl?: string;
  @Field(fieldTypes.wholeNumber(1, 43_200), 'How long the link works; 60 by default') minutes: number = 60;
}

@ApiTags('Billing')
@Controller('api/v1/portal-sessions')
export class PortalSessionsController {
  constructor(
    private readonly billing: Billing,
    private readonly provenance: Provenance,
    private readonly secrets: Secrets,
  ) {}

  @PostOnce()
  @Action('billing_customers.open_portal')
  @Answers("Make an expiring link to a customer's portal", PortalLink, 201)
  async create(
    @TheCall() call: Call,
    @Req() request: FastifyRequest,
    @Body() { minutes, ...order }: NewPortalSession,
  ) {
    // What is kept for a repeat holds the link, so it is sealed.
    const context = `portal ${call.workspaceId}`;
    const kept = await this.billing.perform(call, async (books) => {
      await existingCustomer(books, order.customerId);
      const base = this.provenance.publicUrl(request) ?? '';
      const link = await openPortalSession(books, base, { ...order, lifetimeMs: minutes * 60_000 });
      return call.once ? this.secrets.seal(JSON.stringify(link), context) : link;
    });
    return typeof kept === 'string' ? (JSON.parse(this.secrets.unseal(kept, context)) as PortalLink) : kept;
  }
}
