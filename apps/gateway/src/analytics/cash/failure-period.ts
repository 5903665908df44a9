import { type FailureFigures, FAILURES } from '#domain/cash';
import { Amount, Count, Ratio, Text } from '#platform/http';
import type { ReportContext } from '../engine/report-context';
import { BrokenDownRow } from '../engine/shapes';
import { CashPeriod, cashTimeline } from './cash-timeline';

/** What both timelines of failures have. */
export class FailureCountPeriod extends CashPeriod {
  @Text('The currency of the answer') currency!: string;
  @Count('Invoices whose payment failed') failed_invoices!: number;
  @Count('Those of them that have since been paid') recovered_invoices!: number;
  @Count('Invoices with something to collect, failed or not') total_invoices!: number;
  @Ratio('failed_invoices as a percentage of total_invoices') failed_pct!: number | null;
}

export class FailedPaymentPeriod extends FailureCountPeriod implements FailureFigures {
  @Amount('The payments that failed, with tax') failed_amount!: number;
  @Amount('The part that has since been paid') recovered!: number;
  @Amount('The part that is still owed') still_unpaid!: number;
  @Amount('The part that was written off, or whose customer has since left') churned!: number;
  @Count('Customers with a failed payment') affected_customers!: number;
  @Count('Customers with a recovered one') recovered_customers!: number;
  @Count('Customers with one that is still unpaid') still_unpaid_customers!: number;
  @Count('Customers with a churned one') churned_customers!: number;
  @Count("Attempts after each failed invoice's first") total_retry_attempts!: number;
  @Ratio('recovered as a percentage of failed_amount') recovery_rate!: number | null;
}

export const FailedPaymentPeriodWithBreakdown = BrokenDownRow(FailedPaymentPeriod);

export function failedPaymentRows(context: ReportContext): Promise<FailedPaymentPeriod[]> {
  return cashTimeline(context, FAILURES, (date, figures) => ({
    date,
    currency: context.money.currency,
    ...figures,
  }));
}
