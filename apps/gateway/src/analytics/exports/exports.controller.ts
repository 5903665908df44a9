import { Controller, Get, Query, Res, type Type } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Action, LogActivity, WorkspaceId } from '#platform/access';
import { Field, named } from '#platform/http';
import { ALL_HISTORY, DATE_FORMS, type DateRange, dateRange } from '../engine/date-range';
import { type ReportContext } from '../engine/report-context';
import { ReportRunner } from '../engine/report-runner';
import { FilterQuery } from '../engine/report-query';
import { CSV_CONTENT, type CsvTable, streamCsv } from '../engine/csv-stream';
import { customersTable } from '../customers/customers-table';
import { growthTable } from './growth-table';
import { movementsTable } from './movements-table';

class ExportQuery extends FilterQuery {
  @Field(dateRange, `All history by default. ${DATE_FORMS}`) date: DateRange = ALL_HISTORY;
}

/** Makes the route /exports/<name>.csv. */
function defineExport(name: string, summary: string, table: (context: ReportContext) => CsvTable): Type {
  @ApiTags('Exports')
  @Controller(`exports/${name}.csv`)
  class ExportController {
    constructor(private readonly reports: ReportRunner) {}

    @Get()
    @Action('exports.create')
    @ApiOperation({ summary })
    @ApiOkResponse({ content: CSV_CONTENT })
    get(
      @WorkspaceId() workspaceId: string,
      @Query() query: ExportQuery,
      @Res() reply: FastifyReply,
      @LogActivity() logActivity: () => Promise<void>,
    ): Promise<void> {
      return streamCsv(reply, { name, reports: this.reports, workspaceId, query, table, logActivity });
    }
  }
  return named(ExportController, `${table.name}ExportController`);
}

export const customersExport = defineExport(
  'customers',
  'Every customer, or those created within `date`',
  customersTable,
);
export const movementsExport = defineExport('mrr-movements', 'Every movement of MRR', movementsTable);
export const growthExport = defineExport('mrr-growth', 'The MRR report, a row for each period', growthTable);
