import { addMonths, formatDay, INTERVALS_PER_YEAR, monthNumberOf, firstDayOfMonth } from '#domain/calendar';
import { getOrCreate } from '#domain/collections';
import { Amount, Count, Field, Nested, NULLABLE, Ratio, Text } from '#platform/http';
import { CHURN_AVERAGE_PERIODS, RetentionBook, type RetentionWindow } from '#domain/metrics';
import { fieldTypes } from '#domain/records';
import { defineReport } from '../../engine/define-report';
import { forEachCustomer } from '../../engine/movement-source';
import { indexesIn, periodRange } from '../../engine/period-range';
import { type ReportContext, ReportEnvelope } from '../../engine/report-context';
import { BreakdownQuery } from '../../engine/report-query';
import { BrokenDownRow, checkBreakdownSize, withBreakdown } from '../../engine/shapes';

/** Every customer is looked at in every period. */
const MAX_PERIODS = 400;
const LOOK_BACK = CHURN_AVERAGE_PERIODS - 1;

class RetentionQuery extends BreakdownQuery {
  @Field(
    fieldTypes.wholeNumber(1, 120),
    "How many months the baseline lies back; by default the interval's length, and at least 1",
  )
  trailing_months?: number;
}

class RetentionPeriod {
  @Text("The target: the period's last day, or today") date!: string;
  @Text('The baseline day') baseline_date!: string;
  @Amount('MRR of the customers paying on the baseline day, who are the cohort') baseline_mrr!: number;
  @Amount("The cohort's MRR on the target day") target_mrr!: number;
  @Amount('baseline_mrr less contraction and churn') grr_mrr!: number;
  @Count('How many they were') cohort_customers!: number;
  @Count('Those still paying') retained_customers!: number;
  @Count('Those not paying') churned_customers!: number;
  @Amount('From those who pay more') expansion!: number;
  @Count('How many do') expansion_customers!: number;
  @Amount('From those who pay less; negative') contraction!: number;
  @Count('How many do') contraction_customers!: number;
  @Amount('From those not paying; negative') churn!: number;
  @Count('The same as churned_customers') churn_customers!: number;
  @Amount('From earlier customers outside the cohort who pay again. It is in no rate') reactivation!: number;
  @Count('How many do') reactivation_customers!: number;
  @Amount('What exchange rates add to target_mrr. It is in no rate') fx_adjustment!: number;
  @Ratio('(grr_mrr + expansion) as a percentage of baseline_mrr') nrr!: number | null;
  @Ratio('grr_mrr as a percentage of baseline_mrr') grr!: number | null;
  @Ratio('100 - nrr') net_mrr_churn_rate!: number | null;
  @Ratio('100 - grr') mrr_churn_rate!: number | null;
  @Ratio('churned_customers as a percentage of cohort_customers') customer_churn_rate!: number | null;
  @Ratio('100 - customer_churn_rate') customer_retention_rate!: number | null;
  @Amount('target_mrr / retained_customers', NULLABLE) arpa!: number | null;
  @Ratio('In months: trailing_months / customer_churn_avg as a fraction') customer_lifetime!: number | null;
  @Amount('arpa times customer_lifetime', NULLABLE) ltv!: number | null;
}
for (const rate of ['nrr', 'grr', 'net_mrr_churn', 'mrr_churn', 'customer_churn', 'customer_retention']) {
  Ratio('The mean of this period and the five before')(RetentionPeriod.prototype, `${rate}_avg`);
}

class RetentionReport extends ReportEnvelope {
  @Nested([BrokenDownRow(RetentionPeriod)]) result!: RetentionPeriod[];
  @Count('How many months each baseline lies back') trailing_months!: number;
  @Text("The first day of the period that holds the last row's baseline") baseline_period!: string;
  @Text("The first day of the last row's period") target_period!: string;
}

export const retention = defineReport({
  name: 'retention',
  summary: 'Net and gross retention of the customers who were paying some months before each period ends',
  query: RetentionQuery,
  body: RetentionReport,
  async run(context, query) {
    const { selection, periods, money } = context;
    selection.refuse('movement', 'retention');
    const months = query.trailing_months ?? Math.ceil(12 / INTERVALS_PER_YEAR[periods.interval]);
    const range = periodRange(context, { maxPeriods: MAX_PERIODS });
    const windows = indexesIn({ ...range, first: range.first - LOOK_BACK }).map((index) =>
      windowOf(context, index, months),
    );

    const whole = new RetentionBook(windows, money);
    const parts = new Map<string, RetentionBook>();
    await forEachCustomer(context, { last: periods.lastDay(range.last) }, (customer) => {
      whole.add(customer.whole);
      for (const [key, flows] of customer.parts)
        getOrCreate(parts, key, () => new RetentionBook(windows, money)).add(flows);
      checkBreakdownSize(parts.size, windows.length);
    });
    const partRows = new Map([...parts].map(([key, book]) => [key, book.rows(LOOK_BACK, months)]));
    return {
      result: withBreakdown(whole.rows(LOOK_BACK, months), partRows, selection),
      trailing_months: months,
      baseline_period: formatDay(
        periods.firstDay(periods.indexOf(windowOf(context, range.last, months).baseline)),
      ),
      target_period: formatDay(periods.firstDay(range.last)),
    };
  },
});

/** The baseline counts back from the period's own end, even while that is ahead; from a month's end, to a month's end. */
function windowOf({ periods, today }: ReportContext, index: number, months: number): RetentionWindow {
  const end = periods.lastDay(index);
  const endsMonths = periods.interval !== 'day' && periods.interval !== 'week';
  const baseline = endsMonths
    ? firstDayOfMonth(monthNumberOf(end) - months + 1) - 1
    : addMonths(end, -months);
  return { baseline: Math.min(baseline, today), target: Math.min(end, today) };
}
