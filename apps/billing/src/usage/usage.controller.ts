import { Body, Controller, Delete, Get, Param, Query } from '@nestjs/common';
import { ApiBody, ApiProperty, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import {
  Answers,
  conflict,
  Count,
  Done,
  done,
  Field,
  Flag,
  invalidRequest,
  Nested,
  notFound,
  ReadQuery,
  REQUIRED,
  requestTypes,
  Text,
} from '#platform/http';
import { fieldTypes, isPlainObject, LIMITS, quoted, Refusal } from '#domain/records';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { decimal } from '../books/field-types';
import { ListOf } from '../books/lists';
import { subscriptions } from '../subscriptions/subscription';
import { recordUsage } from './recording';
import { ALL_TIME } from './usage-charges';

const { objectOf, listOf, instant, metadata } = requestTypes;
const { label } = fieldTypes;

/** Digits beyond the fifteenth, and decimals beyond the twelfth, are the noise of binary fractions, as in 0.1 + 0.2. */
const exactQuantity = decimal(1e15);
const quantity = {
  schema: exactQuantity.schema,
  read: (value: unknown) =>
    exactQuantity.read(
      typeof value === 'number' ? Number(value < 1e3 ? value.toFixed(12) : value.toPrecision(15)) : value,
    ),
};

const report = objectOf(
  { id: label, subscriptionId: label, metricId: label, quantity, timestamp: instant, metadata },
  ['subscriptionId', 'metricId', 'quantity'],
);
const reports = listOf(report, LIMITS.rowsPerRequest);

class UsageReceipt {
  @Text("The record's id") id!: string;
  @Flag('The subscription had it already, so it was not counted again') duplicate!: boolean;
}

class UsageReceipts {
  @Nested([UsageReceipt], 'One for each record, in order') data!: UsageReceipt[];
  @Count('How many were new') recorded!: number;
}

class UsageOwner extends ReadQuery {
  @Field(label, 'Whose usage', REQUIRED) subscriptionId!: string;
}

class UsageTotalsQuery extends UsageOwner {
  @Field(label, 'Only this metric') metricId?: string;
  @Field(
    fieldTypes.oneOf(['day', 'week', 'month'] as const),
    'In UTC, with weeks from Monday; day by default',
  )
  period: 'day' | 'week' | 'month' = 'day';
  @Field(instant, 'From this time on') from?: Date;
  @Field(instant, 'Before this time') to?: Date;
}

class UsageTotal {
  @Text("The period's first day") date!: string;
  @Text('The metric') metricId!: string;
  @ApiProperty({ type: Number, description: 'The sum of its records' }) total!: number;
}

@ApiTags('Billing')
@Controller('api/v1/usage')
export class BillingUsageController {
  constructor(private readonly billing: Billing) {}

  @PostOnce()
  @Action('billing_usage.write')
  @ApiBody({
    schema: {
      oneOf: [report.schema, reports.schema, { type: 'object', properties: { records: reports.schema } }],
    },
  })
  @Answers(
    'Report usage: one record or many, stored all or none. `timestamp` is now by default',
    UsageReceipts,
    201,
  )
  record(@TheCall() call: Call, @Body() body: unknown): Promise<UsageReceipts> {
    const given: unknown = isPlainObject(body) ? (body.records ?? body.data ?? body) : body;
    const read = Array.isArray(given) ? reports.read(given) : report.read(given);
    if (read instanceof Refusal) throw invalidRequest(`The body ${read.reason}`);
    return this.billing.perform(call, async (books) => {
      const data = await recordUsage(books, [read].flat());
      return { data, recorded: data.filter(({ duplicate }) => !duplicate).length };
    });
  }

  @Delete(':id')
  @Action('billing_usage.write')
  @Answers('Take back a record that is not billed yet', Done)
  delete(
    @TheCall() call: Call,
    @Param('id') id: string,
    @Query() { subscriptionId }: UsageOwner,
  ): Promise<Done> {
    return this.billing.perform(call, async ({ tx }) => {
      const record = await tx.row<{ is_billed: boolean }>(
        'DELETE FROM billing_usage WHERE id = $1 AND subscription_id = $2 RETURNING is_billed',
        [id, subscriptionId],
      );
      if (!record) throw notFound(`The subscription has no usage record ${quoted(id)}`);
      if (record.is_billed)
        throw conflict('The record has been billed. Correct its invoice with a credit note.');
      return done('The record is deleted');
    });
  }

  @Get()
  @Action('billing.read')
  @Answers(
    "A subscription's usage by day, week or month, oldest first, leaving out periods with none",
    ListOf(UsageTotal),
  )
  totals(
    @WorkspaceId() workspaceId: string,
    @Query() { subscriptionId, metricId, period, from, to }: UsageTotalsQuery,
  ) {
    return this.billing.read(workspaceId, async (reading) => {
      await subscriptions.get(reading, subscriptionId);
      const data = await reading.tx.rows<UsageTotal>(
        `SELECT date_trunc($2, to_timestamp(at_ms / 1000) AT TIME ZONE 'UTC')::date AS date, metric_id AS "metricId",
                sum(quantity)::float8 AS total
         FROM billing_usage WHERE subscription_id = $1 AND metric_id = coalesce($3, metric_id) AND at_ms >= $4 AND at_ms < $5
         GROUP BY 1, 2 ORDER BY 1, 2`,
        [subscriptionId, period, metricId, from?.getTime() ?? -ALL_TIME, to?.getTime() ?? ALL_TIME],
      );
      return { data, nextCursor: null };
    });
  }
}
