import { Amount, Count, Field, NULLABLE, Ratio, Text } from '#platform/http';
import type { MrrRow, PeriodRange } from '#domain/metrics';
import { fieldTypes } from '#domain/records';
import { mrrSeries } from './mrr-series';
import type { ReportContext } from '../engine/report-context';
import { BreakdownQuery } from '../engine/report-query';
import { type BrokenDown, BrokenDownRow, withBreakdown } from '../engine/shapes';

export class MrrQuery extends BreakdownQuery {
  @Field(fieldTypes.flag, 'Committed MRR: movements count from the day on which they became known')
  committed?: boolean;
}

export class MrrPeriod implements MrrRow {
  @Text("The period's first day") date!: string;
  @Text("The period's last day") end_date!: string;
  @Amount('From customers who pay for the first time') new!: number;
  @Amount('Gained from paying customers') expansion!: number;
  @Amount('Lost from customers who still pay; negative') contraction!: number;
  @Amount('Lost from customers who stop paying; negative') churn!: number;
  @Amount('From customers who pay again') reactivation!: number;
  @Amount('The sum of the five movements') mrr_diff!: number;
  @Amount('The change of MRR without the effect of exchange rates') net_mrr_diff!: number;
  @Amount('The effect of exchange rates') fx_adjustment!: number;
  @Amount("MRR at the period's end, or now") total_mrr!: number;
  @Amount('Twelve times that') total_arr!: number;
  @Count('Movements of type new') new_customers!: number;
  @Count('Customers who expanded') expansion_customers!: number;
  @Count('Customers who contracted') contraction_customers!: number;
  @Count('Movements of type churn') churn_customers!: number;
  @Count('Movements of type reactivation') reactivation_customers!: number;
  @Count('The change of total_customers') customers_diff!: number;
  @Count("Customers paying at the period's end") total_customers!: number;
  @Count("Paid seats or units at the period's end") quantity!: number;
  @Amount('total_mrr / total_customers', NULLABLE) arpa!: number | null;
  @Amount('new / new_customers', NULLABLE) asp!: number | null;
  @Ratio('(new + expansion) / -(contraction + churn)') quick_ratio!: number | null;
  @Ratio('Percentage of opening customers not paying at the end') customer_churn_rate!: number | null;
  @Ratio('100 - customer_churn_rate') customer_retention_rate!: number | null;
  @Ratio('100 - mrr_retention_rate') mrr_churn_rate!: number | null;
  @Ratio('Like nrr, with each customer capped at their opening MRR') mrr_retention_rate!: number | null;
  @Ratio('100 - nrr') net_mrr_churn_rate!: number | null;
  @Ratio("Opening customers' closing MRR, as a percentage of their opening MRR") nrr!: number | null;
  @Ratio('Mean customer_churn_rate of this period and the five before') customer_churn_avg!: number | null;
  @Ratio('In months: 1 / that mean as a monthly fraction') customer_lifetime!: number | null;
  @Amount('arpa times customer_lifetime', NULLABLE) ltv!: number | null;
}

export const MrrPeriodWithBreakdown = BrokenDownRow(MrrPeriod);

export async function mrrRows(
  context: ReportContext,
  range: PeriodRange,
  { committed }: MrrQuery,
): Promise<BrokenDown<MrrRow>[]> {
  const { whole, parts } = await mrrSeries(context, range, { view: committed ? 'committed' : 'actual' });
  return withBreakdown(whole, parts, context.selection);
}
