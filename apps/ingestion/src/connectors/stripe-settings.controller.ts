import { Body, Controller, Get, Post, Put, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, Provenance, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { SourceQuery } from '../records/records.dto';
import { StripeCredentials } from './credentials.dto';
import { ConnectionView } from './progress.dto';
import { StripeSettings } from './stripe-settings';

@ApiTags('Connectors')
@Controller('settings/stripe')
export class StripeSettingsController {
  constructor(
    private readonly stripe: StripeSettings,
    private readonly provenance: Provenance,
  ) {}

  @Get()
  @Action('settings.read')
  @Answers('The state of the connection to Stripe', ConnectionView)
  get(
    @WorkspaceId() workspaceId: string,
    @Query() query: SourceQuery,
    @Req() request: FastifyRequest,
  ): Promise<ConnectionView> {
    return this.stripe.get(workspaceId, query, this.provenance.publicUrl(request));
  }

  @Put()
  @Action('data_sources.write')
  @Answers('Connect Stripe and start importing, in a new data source if there is none', ConnectionView)
  change(
    @WorkspaceId() workspaceId: string,
    @Query() query: SourceQuery,
    @Body() credentials: StripeCredentials,
    @Req() request: FastifyRequest,
  ): Promise<ConnectionView> {
    return this.stripe.change(workspaceId, query, credentials, this.provenance.publicUrl(request));
  }

  @Post()
  @Action('data_sources.write')
  @Answers('The same as PUT', ConnectionView)
  post(
    @WorkspaceId() workspaceId: string,
    @Query() query: SourceQuery,
    @Body() credentials: StripeCredentials,
    @Req() request: FastifyRequest,
  ): Promise<ConnectionView> {
    return this.change(workspaceId, query, credentials, request);
  }
}
