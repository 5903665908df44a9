import { Body, Controller, Delete, Get, HttpCode, Param, Post, Put, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiQuery, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { type Page, PageOf, PageQuery, ReadQuery, ResultOf } from '#platform/http';
import { Segments } from './segments';
import { NewSegment, SegmentChange, SegmentView, SegmentWritten } from './segments.dto';

@ApiTags('Segments')
@Controller('data/segments')
export class SegmentsController {
  constructor(private readonly segments: Segments) {}

  @Get()
  @Action('segments.read')
  @ApiOperation({ summary: 'List saved segments, by name' })
  @ApiOkResponse({ type: ResultOf(PageOf(SegmentView)) })
  list(
    @WorkspaceId() workspaceId: string,
    @Query() query: PageQuery,
  ): Promise<{ result: Page<SegmentView> }> {
    return this.segments.list(workspaceId, query);
  }

  @Get(':id')
  @Action('segments.read')
  @ApiOperation({ summary: 'Get one segment' })
  @ApiQuery({ type: ReadQuery })
  @ApiOkResponse({ type: SegmentView })
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<SegmentView> {
    return this.segments.get(workspaceId, id);
  }

  @Post()
  @Action('segments.write')
  @HttpCode(200)
  @ApiOperation({ summary: 'Save filters, which reports then apply when given `segment=<id>`' })
  @ApiOkResponse({ type: SegmentWritten })
  create(@WorkspaceId() workspaceId: string, @Body() body: NewSegment): Promise<SegmentWritten> {
    return this.segments.create(workspaceId, body);
  }

  @Put(':id')
  @Action('segments.write')
  @ApiOperation({ summary: 'Change some fields of a segment' })
  @ApiOkResponse({ type: SegmentWritten })
  update(
    @WorkspaceId() workspaceId: string,
    @Param('id') id: string,
    @Body() change: SegmentChange,
  ): Promise<SegmentWritten> {
    return this.segments.update(workspaceId, id, change);
  }

  @Delete(':id')
  @Action('segments.write')
  @ApiOperation({ summary: 'Delete a segment' })
  @ApiOkResponse({ type: SegmentWritten })
  delete(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<SegmentWritten> {
    return this.segments.delete(workspaceId, id);
  }
}
