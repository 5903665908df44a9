import type { FastifyReply } from 'fastify';
import { streamCsv } from '../engine/csv-stream';
import type { ReportRunner } from '../engine/report-runner';
import { type CustomersQuery, listCustomers, withDefaultStatus } from './customer-queries';
import { customerListTable } from './customers-table';
import type { CustomerList } from './customers.dto';

interface ListRequest {
  reports: ReportRunner;
  workspaceId: string;
  query: CustomersQuery;
  logActivity: () => Promise<void>;
}

/** A page as JSON, or a stream of CSV. */
export async function sendCustomerList(
  reply: FastifyReply,
  { reports, workspaceId, query: given, logActivity }: ListRequest,
): Promise<void> {
  const query = withDefaultStatus(given);
  if (query.format === 'csv') {
    return streamCsv(reply, {
      name: 'customers',
      reports,
      workspaceId,
      query,
      table: (context) => customerListTable(context, query),
      logActivity,
    });
  }
  const body: CustomerList = await reports.run(workspaceId, query, async (context) => ({
    result: await listCustomers(context, query),
  }));
  void reply.send(body);
}
