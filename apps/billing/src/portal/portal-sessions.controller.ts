import { Body, Controller, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, Provenance } from '#platform/access';
import { Answers } from '#platform/http';
import { type Call, PostOnce, TheCall } from '../books/call';
import { PortalLinks } from './portal-links';
import { PortalLink } from './portal-session';
import { NewPortalSession } from './portal-sessions.dto';

@ApiTags('Billing')
@Controller('api/v1/portal-sessions')
export class PortalSessionsController {
  constructor(
    private readonly links: PortalLinks,
    private readonly provenance: Provenance,
  ) {}

  @PostOnce()
  @Action('billing_customers.open_portal')
  @Answers("Make an expiring link to a customer's portal", PortalLink, 201)
  create(@TheCall() call: Call, @Req() request: FastifyRequest, @Body() order: NewPortalSession) {
    return this.links.create(call, order, this.provenance.publicUrl(request) ?? '');
  }
}
