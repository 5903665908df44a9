import { Body, Controller, Delete, Get, HttpCode, Param, Post, Put, Query } from '@nestjs/common';
import {
  ApiCreatedResponse,
  ApiNoContentResponse,
  ApiOkResponse,
  ApiOperation,
  ApiTags,
} from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import {
  DataSourceChanges,
  DataSourceList,
  DataSourcesQuery,
  DataSourceView,
  NewDataSource,
  viewOf,
} from './data-sources.dto';
import { DataSourcesService } from './data-sources.service';

@ApiTags('Import')
@Controller('data/data-sources')
export class DataSourcesController {
  constructor(private readonly sources: DataSourcesService) {}

  @Get()
  @Action('data_sources.read')
  @ApiOperation({ summary: 'List data sources' })
  @ApiOkResponse({ type: DataSourceList })
  async list(
    @WorkspaceId() workspaceId: string,
    @Query() { type }: DataSourcesQuery,
  ): Promise<DataSourceList> {
    return { result: (await this.sources.list(workspaceId, type)).map(viewOf) };
  }

  @Get(':id')
  @Action('data_sources.read')
  @ApiOperation({ summary: 'Get a data source' })
  @ApiOkResponse({ type: DataSourceView })
  async get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<DataSourceView> {
    return viewOf(await this.sources.get(workspaceId, id));
  }

  @Post()
  @Action('data_sources.write')
  @ApiOperation({ summary: 'Create a data source' })
  @ApiCreatedResponse({ type: DataSourceView })
  async create(@WorkspaceId() workspaceId: string, @Body() source: NewDataSource): Promise<DataSourceView> {
    return viewOf(await this.sources.create(workspaceId, source));
  }

  @Put(':id')
  @Action('data_sources.write')
  @ApiOperation({ summary: "Change a data source's name or type" })
  @ApiOkResponse({ type: DataSourceView })
  async update(
    @WorkspaceId() workspaceId: string,
    @Param('id') id: string,
    @Body() changes: DataSourceChanges,
  ): Promise<DataSourceView> {
    return viewOf(await this.sources.update(workspaceId, id, changes));
  }

  @Delete(':id')
  @Action('data_sources.delete')
  @HttpCode(204)
  @ApiOperation({ summary: 'Delete a data source, with its customers, plans and invoices' })
  @ApiNoContentResponse()
  delete(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<void> {
    return this.sources.delete(workspaceId, id);
  }
}
