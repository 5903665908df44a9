import { Body, Controller, Get, Post, Put, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, Provenance, WorkspaceId } from '#platform/access';
import { Answers, conflict } from '#platform/http';
import { quoted } from '#domain/records';
import { DataSourcesService } from '../data-sources/data-sources.service';
import { SourceQuery } from '../records/records.dto';
import { ConnectionViews, NOT_CONNECTED } from './connection-views';
import { ConnectionsService } from './connections.service';
import { StripeCredentials } from './credentials.dto';
import { ConnectionView } from './progress.dto';

/** The short way to a workspace's first data source of type stripe. */
@ApiTags('Connectors')
@Controller('settings/stripe')
export class StripeSettingsController {
  constructor(
    private readonly connections: ConnectionsService,
    private readonly views: ConnectionViews,
    private readonly sources: DataSourcesService,
    private readonly provenance: Provenance,
  ) {}

  @Get()
  @Action('settings.read')
  @Answers('The state of the connection to Stripe', ConnectionView)
  async get(
    @WorkspaceId() workspaceId: string,
    @Query() query: SourceQuery,
    @Req() request: FastifyRequest,
  ): Promise<ConnectionView> {
    const [id] = await this.candidates(workspaceId, query);
    return id === undefined
      ? NOT_CONNECTED
      : this.views.connection(workspaceId, id, this.provenance.publicUrl(request));
  }

  @Put()
  @Action('data_sources.write')
  @Answers('Connect Stripe and start importing, in a new data source if there is none', ConnectionView)
  async change(
    @WorkspaceId() workspaceId: string,
    @Query() query: SourceQuery,
    @Body() credentials: StripeCredentials,
    @Req() request: FastifyRequest,
  ): Promise<ConnectionView> {
    if (Object.keys(credentials).length === 0) return this.get(workspaceId, query, request);
    const [existing, ...others] = await this.candidates(workspaceId, query);
    if (others.length > 0)
      throw conflict(
        `There are several Stripe data sources. Add ?source= with one of: ${[existing, ...others].join(', ')}`,
      );
    const id =
      existing === undefined
        ? await this.connectNew(workspaceId, credentials)
        : await this.connections.connect(workspaceId, existing, credentials);
    return this.views.connection(workspaceId, id, this.provenance.publicUrl(request));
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

  /** The key is checked first, so that a wrong one leaves no data source behind. */
  private async connectNew(workspaceId: string, credentials: StripeCredentials): Promise<string> {
    const checked = await this.connections.check('stripe', credentials);
    const { id } = await this.sources.create(
      workspaceId,
      { name: 'Stripe', type: 'stripe' },
      { unlessOneOfType: true },
    );
    await this.connections.attach(workspaceId, id, checked);
    return id;
  }

  /** Those that have been connected, else all. */
  private async candidates(workspaceId: string, query: SourceQuery): Promise<string[]> {
    const reference = query.source ?? query.data_source;
    const named = reference === undefined ? undefined : await this.sources.get(workspaceId, reference);
    if (named && named.type !== 'stripe')
      throw conflict(`The data source ${quoted(named.name)} is not of type stripe`);
    const all = named
      ? [named]
      : (await this.sources.list(workspaceId)).filter(({ type }) => type === 'stripe');
    const connected = all.filter(({ connection }) => connection);
    return (connected.length > 0 ? connected : all).map(({ id }) => id);
  }
}
