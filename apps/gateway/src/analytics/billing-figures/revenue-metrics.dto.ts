import type { Day } from '#domain/calendar';
import { Amount, Count, Field, NULLABLE, Ratio, Text } from '#platform/http';
import { day } from '../engine/date-range';
import { ReportEnvelope } from '../engine/report-context';
import { CurrencyQuery } from '../engine/report-query';

export class RevenueQuery extends CurrencyQuery {
  @Field(day, 'The first day; 30 days up to `endDate` by default') startDate?: Day;
  @Field(day, 'The last day; today by default') endDate?: Day;
}

export class RevenueMetrics extends ReportEnvelope {
  @Text('The first day') startDate!: string;
  @Text('The last day') endDate!: string;
  @Amount('Payments that succeeded in those days, with tax') totalRevenue!: number;
  @Amount('Paid back in those days, with tax') totalRefunded!: number;
  @Amount('totalRevenue over activeSubscriptions', NULLABLE) avgRevenuePerCustomer!: number | null;
  @Count('Subscriptions whose status is `active` now') activeSubscriptions!: number;
  @Ratio('The percentage of those paying before the first day who do not on the last') churnRate!:
    number | null;
  @Amount('On the last day, as the MRR report has it for billing alone') mrr!: number;
  @Amount('Twelve times that') arr!: number;
}
