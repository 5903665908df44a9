import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiExtraModels, ApiOkResponse, ApiOperation, ApiTags, getSchemaPath } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Action, LogActivity, WorkspaceId } from '#platform/access';
import { CSV_CONTENT } from '../engine/csv-stream';
import { sendCustomerList } from './customer-list';
import { ReportRunner } from '../engine/report-runner';
import { CustomerQuery, customerReport, CustomersQuery } from './customer-queries';
import { CustomerList, CustomerReport } from './customers.dto';

@ApiTags('Reports')
@Controller('customers')
export class CustomersController {
  constructor(private readonly reports: ReportRunner) {}

  @Get()
  @Action('customers.read')
  @ApiOperation({ summary: 'Customers with their MRR and status; by default the paying ones, largest first' })
  @ApiExtraModels(CustomerList)
  @ApiOkResponse({
    content: { 'application/json': { schema: { $ref: getSchemaPath(CustomerList) } }, ...CSV_CONTENT },
  })
  list(
    @WorkspaceId() workspaceId: string,
    @Query() query: CustomersQuery,
    @Res() reply: FastifyReply,
    @LogActivity() logActivity: () => Promise<void>,
  ): Promise<void> {
    return sendCustomerList(reply, { reports: this.reports, workspaceId, query, logActivity });
  }

  @Get(':id')
  @Action('customers.read')
  @ApiOperation({ summary: 'One customer, with their running subscriptions' })
  @ApiOkResponse({ type: CustomerReport })
  get(
    @WorkspaceId() workspaceId: string,
    @Param('id') id: string,
    @Query() query: CustomerQuery,
  ): Promise<CustomerReport> {
    return this.reports.run(workspaceId, query, (context) => customerReport(context, id, query.source));
  }
}
