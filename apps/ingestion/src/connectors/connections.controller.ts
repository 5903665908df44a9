import { Body, Controller, Get, Param, Post, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, Provenance, WorkspaceId } from '#platform/access';
import { Answers, PageOf, PageQuery, ResultOf } from '#platform/http';
import { DataSourcesService } from '../data-sources/data-sources.service';
import { ConnectionViews } from './connection-views';
import { ConnectionsService } from './connections.service';
import { Credentials } from './credentials.dto';
import { Connected, ProblemView, Progress, SourceDone } from './progress.dto';

const done = (id: string): SourceDone => ({ success: true, id });

@ApiTags('Connectors')
@Controller('data/data-sources/:id')
export class ConnectionsController {
  constructor(
    private readonly connections: ConnectionsService,
    private readonly views: ConnectionViews,
    private readonly sources: DataSourcesService,
    private readonly provenance: Provenance,
  ) {}

  @Post('connect')
  @Action('data_sources.write')
  @Answers('Check and store credentials, and start importing', Connected)
  connect(
    @WorkspaceId() workspaceId: string,
    @Param('id') reference: string,
    @Body() credentials: Credentials,
    @Req() request: FastifyRequest,
  ): Promise<Connected> {
    return this.connections.connectAndShow(
      workspaceId,
      reference,
      credentials,
      this.provenance.publicUrl(request),
    );
  }

  @Post('disconnect')
  @Action('data_sources.write')
  @Answers('Forget the credentials, and keep the records', SourceDone)
  async disconnect(@WorkspaceId() workspaceId: string, @Param('id') reference: string): Promise<SourceDone> {
    return done(await this.connections.disconnect(workspaceId, reference));
  }

  @Post('full-import')
  @Action('data_sources.write')
  @Answers('Import the whole history again', SourceDone)
  async fullImport(@WorkspaceId() workspaceId: string, @Param('id') reference: string): Promise<SourceDone> {
    return done(await this.connections.fullImport(workspaceId, reference));
  }

  @Post('abort')
  @Action('data_sources.write')
  @Answers('Stop the import, if one is running', SourceDone)
  async abort(@WorkspaceId() workspaceId: string, @Param('id') reference: string): Promise<SourceDone> {
    return done(await this.connections.abort(workspaceId, reference));
  }

  @Post('reset')
  @Action('data_sources.delete')
  @Answers("Delete a data source's records, and keep its connection", SourceDone)
  async reset(@WorkspaceId() workspaceId: string, @Param('id') reference: string): Promise<SourceDone> {
    return done(await this.sources.reset(workspaceId, reference));
  }

  @Get('progress')
  @Action('data_sources.read')
  @Answers('How far the last import has come', Progress)
  progress(@WorkspaceId() workspaceId: string, @Param('id') reference: string): Promise<Progress> {
    return this.views.progress(workspaceId, reference);
  }

  @Get('problems')
  @Action('data_sources.read')
  @Answers('What a connector rejected or doubts', ResultOf(PageOf(ProblemView)))
  async problems(
    @WorkspaceId() workspaceId: string,
    @Param('id') reference: string,
    @Query() query: PageQuery,
  ) {
    return { result: await this.views.problems(workspaceId, reference, query) };
  }
}
