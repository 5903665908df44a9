import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Public } from '#platform/access';
import { CSV_CONTENT } from '../../analytics/engine/csv-stream';
import { FEED_TABLES } from './feed-tables';
import { FeedQuery } from './feed.dto';
import { LookerFeed } from './looker-feed';

/** The token is in the address because spreadsheets can send no header. It opens these tables and nothing else. */
@ApiTags('Connectors')
@Controller('feeds/looker-studio')
export class FeedController {
  constructor(private readonly feed: LookerFeed) {}

  @Get(':workspace/:table')
  @Public()
  @ApiOperation({ summary: `A flat table: ${[...FEED_TABLES.keys()].join(', ')}` })
  @ApiOkResponse({ content: CSV_CONTENT })
  get(
    @Param('workspace') workspaceId: string,
    @Param('table') file: string,
    @Query() query: FeedQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.feed.stream(workspaceId, file, query, reply);
  }
}
