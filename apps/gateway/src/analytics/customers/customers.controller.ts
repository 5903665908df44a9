import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiExtraModels, ApiOkResponse, ApiOperation, ApiTags, getSchemaPath } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Action, LogActivity, WorkspaceId } from '#platform/access';
import { Nested, type Page, PageOf, Text, Warnings } from '#platform/http';
import { CSV_CONTENT, streamCsv } from '../engine/csv-stream';
import { customerListTable } from './customers-table';
import { ReportEnvelope } from '../engine/report-context';
import { ReportRunner } from '../engine/report-runner';
import {
  CustomerQuery,
  CustomersQuery,
  findCustomer,
  listCustomers,
  withDefaultStatus,
} from './customer-queries';
import { CustomerDetail, CustomerView } from './customer-views';

class CustomerList extends ReportEnvelope {
  @Nested(PageOf(CustomerView)) result!: Page<CustomerView>;
}

class CustomerReport extends CustomerDetail {
  @Text("The answer's currency") base_currency!: string;
  @Warnings() warnings!: string[];
}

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
  async list(
    @WorkspaceId() workspaceId: string,
    @Query() given: CustomersQuery,
    @Res() reply: FastifyReply,
    @LogActivity() logActivity: () => Promise<void>,
  ): Promise<void> {
    const query = withDefaultStatus(given);
    if (query.format === 'csv') {
      return streamCsv(reply, {
        name: 'customers',
        reports: this.reports,
        workspaceId,
        query,
        table: (context) => customerListTable(context, query),
        logActivity,
      });
    }
    const body: CustomerList = await this.reports.run(workspaceId, query, async (context) => ({
      result: await listCustomers(context, query),
    }));
    void reply.send(body);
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
    return this.reports.run(workspaceId, query, async (context) => ({
      ...(await findCustomer(context, id, query.source)),
      base_currency: context.money.currency,
    }));
  }
}
