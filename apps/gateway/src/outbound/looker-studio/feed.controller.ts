import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { isUUID } from 'class-validator';
import type { FastifyReply } from 'fastify';
import { Public, Workspaces } from '#platform/access';
import { Database } from '#platform/database';
import { Field, notFound, REQUIRED } from '#platform/http';
import { Quotas } from '#platform/quotas';
import { Consistency } from '#platform/read-models';
import { fieldTypes } from '#domain/records';
import { hashOf } from '#platform/secrets';
import { CSV_CONTENT, streamCsv } from '../../analytics/engine/csv-stream';
import { ALL_HISTORY, DATE_FORMS, type DateRange, dateRange } from '../../analytics/engine/date-range';
import { ReportRunner } from '../../analytics/engine/report-runner';
import { FilterQuery } from '../../analytics/engine/report-query';
import { FEED_TABLES } from './feed-tables';

class FeedQuery extends FilterQuery {
  @Field(fieldTypes.identifier, "The feed's token", REQUIRED) token!: string;
  @Field(dateRange, `All history by default. ${DATE_FORMS}`) date: DateRange = ALL_HISTORY;
}

/** The token is in the address because spreadsheets can send no header. It opens these tables and nothing else. */
@ApiTags('Connectors')
@Controller('feeds/looker-studio')
export class FeedController {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportRunner,
    private readonly quotas: Quotas,
    private readonly workspaces: Workspaces,
    private readonly consistency: Consistency,
  ) {}

  @Get(':workspace/:table')
  @Public()
  @ApiOperation({ summary: `A flat table: ${[...FEED_TABLES.keys()].join(', ')}` })
  @ApiOkResponse({ content: CSV_CONTENT })
  async get(
    @Param('workspace') workspaceId: string,
    @Param('table') file: string,
    @Query() query: FeedQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    if (!(await this.opens(workspaceId, query.token)))
      throw notFound('There is no feed with this token. It may have been replaced');
    const table = FEED_TABLES.get(file);
    if (!table) throw notFound(`The feed's tables are ${[...FEED_TABLES.keys()].join(', ')}`);
    if (workspaceId !== (await this.workspaces.operatorId()))
      await (await this.quotas.take(workspaceId, ['api_calls', 'rate.reports'], false)).keep();
    if (query.consistent) await this.consistency.caughtUp(workspaceId);
    const name = file.replace('.csv', '');
    // Making the token is logged. A sheet's hourly reads would only bury the rest of the log.
    const logActivity = () => Promise.resolve();
    await streamCsv(reply, { name, reports: this.reports, workspaceId, query, table, logActivity });
  }

  private async opens(workspaceId: string, token: string): Promise<boolean> {
    if (!isUUID(workspaceId, 'all')) return false;
    const feed = await this.database.inWorkspace(workspaceId, (tx) =>
      tx.row('SELECT 1 FROM looker_feeds WHERE token_hash = $1', [hashOf(token)]),
    );
    return feed !== undefined;
  }
}
