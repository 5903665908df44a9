import { type RefundFigures, REFUNDS } from '#domain/cash';
import { Amount, Count } from '#platform/http';
import type { ReportContext } from '../engine/report-context';
import { BrokenDownRow } from '../engine/shapes';
import { CashPeriod, cashTimeline } from './cash-timeline';

export class RefundPeriod extends CashPeriod implements RefundFigures {
  @Count('Refunds paid out') refund_count!: number;
  @Amount('Their sum before tax; positive') refund_amount!: number;
  @Count('Customers who got one') customers_refunded!: number;
}

export const RefundPeriodWithBreakdown = BrokenDownRow(RefundPeriod);

export function refundRows(context: ReportContext): Promise<RefundPeriod[]> {
  return cashTimeline(context, REFUNDS, (date, figures) => ({ date, ...figures }));
}
