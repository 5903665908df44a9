import { Controller, Get, Query, Res, type Type } from '@nestjs/common';
import { ApiExtraModels, ApiOkResponse, ApiOperation, ApiTags, getSchemaPath } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Action, WorkspaceId } from '#platform/access';
import { named } from '#platform/http';
import { csvHeaders, reportCsv } from './report-csv';
import { type ReportContext, type ReportEnvelope } from './report-context';
import { ReportRunner } from './report-runner';
import type { PlainQuery } from './report-query';

export interface ReportDefinition<Query extends PlainQuery, Body extends ReportEnvelope> {
  /** It is served at /reports/<name>. */
  name: string;
  summary: string;
  query: Type<Query>;
  body: Type<Body>;
  /** It is about today, whatever `date` says. */
  isAsOfToday?: boolean;
  /** It folds customers again, which the log must have caught up for. */
  refolds?: boolean;
  run(context: ReportContext, query: Query): Promise<Omit<Body, keyof ReportEnvelope>>;
  /** The rows for CSV, if they are not the body's list, timeline or summary. */
  csvRows?(body: Body): object[];
}

/** Makes a report's route, which validates its query, applies filters and currency, and offers it as CSV. */
export function defineReport<Query extends PlainQuery, Body extends ReportEnvelope>(
  report: ReportDefinition<Query, Body>,
): Type {
  const content = {
    'application/json': { schema: { $ref: getSchemaPath(report.body) } },
    'text/csv': { schema: { type: 'string' } },
  };

  @ApiTags('Reports')
  @ApiExtraModels(report.body)
  @Controller(`reports/${report.name}`)
  class ReportController {
    constructor(private readonly reports: ReportRunner) {}

    @Get()
    @Action('reports.read')
    @ApiOperation({ summary: report.summary })
    @ApiOkResponse({ content })
    async get(
      @WorkspaceId() workspaceId: string,
      @Query() query: Query,
      @Res({ passthrough: true }) reply: FastifyReply,
    ): Promise<unknown> {
      const body = (await this.reports.run(
        workspaceId,
        query,
        (context) => {
          if (report.isAsOfToday && context.days.last < context.today)
            context.warnings.push('This report is as of today: date does not move it');
          return report.run(context, query);
        },
        { refolds: report.refolds },
      )) as Body;
      if (query.format !== 'csv') return body;
      void reply.headers(csvHeaders(report.name, body.warnings));
      return reportCsv(body, report.body, report.csvRows?.(body));
    }
  }
  // Validation and OpenAPI both read the query's class from here, and the compiler cannot know it.
  Reflect.defineMetadata(
    'design:paramtypes',
    [String, report.query, Object],
    ReportController.prototype,
    'get',
  );
  return named(
    ReportController,
    `${report.name.replace(/(?:^|-)(\w)/g, (_, initial: string) => initial.toUpperCase())}ReportController`,
  );
}
