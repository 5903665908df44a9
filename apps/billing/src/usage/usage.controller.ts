import { Body, Controller, Delete, Get, Param, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Done } from '#platform/http';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { ListOf } from '../books/lists';
import { reportUsage, takeBackUsage } from './recording';
import { usageTotals } from './totals';
import {
  UsageOwner,
  UsageReceipts,
  usageReport,
  usageReports,
  UsageTotal,
  UsageTotalsQuery,
} from './usage.dto';

@ApiTags('Billing')
@Controller('api/v1/usage')
export class BillingUsageController {
  constructor(private readonly billing: Billing) {}

  @PostOnce()
  @Action('billing_usage.write')
  @ApiBody({
    schema: {
      oneOf: [
        usageReport.schema,
        usageReports.schema,
        { type: 'object', properties: { records: usageReports.schema } },
      ],
    },
  })
  @Answers(
    'Report usage: one record or many, stored all or none. `timestamp` is now by default',
    UsageReceipts,
    201,
  )
  record(@TheCall() call: Call, @Body() body: unknown): Promise<UsageReceipts> {
    return reportUsage(this.billing, call, body);
  }

  @Delete(':id')
  @Action('billing_usage.write')
  @Answers('Take back a record that is not billed yet', Done)
  delete(
    @TheCall() call: Call,
    @Param('id') id: string,
    @Query() { subscriptionId }: UsageOwner,
  ): Promise<Done> {
    return this.billing.perform(call, (books) => takeBackUsage(books, subscriptionId, id));
  }

  @Get()
  @Action('billing.read')
  @Answers(
    "A subscription's usage by day, week or month, oldest first, leaving out periods with none",
    ListOf(UsageTotal),
  )
  totals(@WorkspaceId() workspaceId: string, @Query() query: UsageTotalsQuery) {
    return this.billing.read(workspaceId, (reading) => usageTotals(reading, query));
  }
}
