import { ApiProperty } from '@nestjs/swagger';
import { fieldTypes, LIMITS } from '#domain/records';
import { Count, Field, Flag, Nested, ReadQuery, requestTypes, REQUIRED, Text } from '#platform/http';
import { decimal } from '../books/field-types';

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

export const usageReport = objectOf(
  { id: label, subscriptionId: label, metricId: label, quantity, timestamp: instant, metadata },
  ['subscriptionId', 'metricId', 'quantity'],
);

export const usageReports = listOf(usageReport, LIMITS.rowsPerRequest);

class UsageReceipt {
  @Text("The record's id") id!: string;
  @Flag('The subscription had it already, so it was not counted again') duplicate!: boolean;
}

export class UsageReceipts {
  @Nested([UsageReceipt], 'One for each record, in order') data!: UsageReceipt[];
  @Count('How many were new') recorded!: number;
}

export class UsageOwner extends ReadQuery {
  @Field(label, 'Whose usage', REQUIRED) subscriptionId!: string;
}

export class UsageTotalsQuery extends UsageOwner {
  @Field(label, 'Only this metric') metricId?: string;
  @Field(
    fieldTypes.oneOf(['day', 'week', 'month'] as const),
    'In UTC, with weeks from Monday; day by default',
  )
  period: 'day' | 'week' | 'month' = 'day';
  @Field(instant, 'From this time on') from?: Date;
  @Field(instant, 'Before this time') to?: Date;
}

export class UsageTotal {
  @Text("The period's first day") date!: string;
  @Text('The metric') metricId!: string;
  @ApiProperty({ type: Number, description: 'The sum of its records' }) total!: number;
}
