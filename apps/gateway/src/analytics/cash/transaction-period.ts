import { percentChange, type TransactionFigures, TRANSACTIONS } from '#domain/cash';
import { Amount, Ratio } from '#platform/http';
import type { ReportContext } from '../engine/report-context';
import { BrokenDownRow } from '../engine/shapes';
import { CashPeriod, cashTimeline } from './cash-timeline';

export class TransactionPeriod extends CashPeriod implements TransactionFigures {
  @Amount('From monthly and quarterly plans, before discounts') month_sub!: number;
  @Amount('From yearly plans, before discounts') year_sub!: number;
  @Amount('From weekly plans, before discounts') week_sub!: number;
  @Amount('From daily plans, before discounts') day_sub!: number;
  @Amount('From one-time charges, before discounts') one_time!: number;
  @Amount('From metered usage, before discounts') metered!: number;
  @Amount('Paid back, before tax; negative') refund!: number;
  @Amount('Discounts given; negative') discount!: number;
  @Amount("Payment providers' fees; negative") fee!: number;
  @Amount('Always 0, since records do not say at which rate a payment was settled') fx_loss!: number;
  @Amount('Tax collected, less tax paid back') tax!: number;
  @Amount('The sum of all the columns') net_amount!: number;
  @Ratio('Its percentage change from the period before') net_amount_change_pct!: number | null;
}

export const TransactionPeriodWithBreakdown = BrokenDownRow(TransactionPeriod);

export function transactionRows(context: ReportContext): Promise<TransactionPeriod[]> {
  return cashTimeline(context, TRANSACTIONS, (date, figures, previous) => ({
    date,
    ...figures,
    net_amount_change_pct: percentChange(figures.net_amount, previous.net_amount),
  }));
}
