import { ApiExtraModels, ApiProperty, getSchemaPath } from '@nestjs/swagger';
import { Periods } from '#domain/calendar';
import { Amount, Count, Field, Nested, Ratio, Text } from '#platform/http';
import { type Bounds, type Cohort, type CohortPeriod, type CohortTable, cohortTable } from '#domain/metrics';
import { fieldTypes } from '#domain/records';
import { loadTrajectories } from '../cohort-source';
import { defineReport } from '../../engine/define-report';
import { periodRange } from '../../engine/period-range';
import { ReportEnvelope } from '../../engine/report-context';
import { BreakdownQuery, KnownAt } from '../../engine/report-query';

/** The answer grows with the square of this. */
const MAX_COHORTS = 400;

class CohortState implements CohortPeriod {
  @Amount("The cohort's MRR at the period's end") mrr_retained!: number;
  @Count('Its paying customers then') customers_retained!: number;
  @Ratio('mrr_retained as a percentage of initial_mrr') mrr_retention!: number | null;
  @Ratio('customers_retained as a percentage of initial_customers') customer_retention!: number | null;
  @Ratio('The same as mrr_retention') nrr!: number | null;
  @Ratio('mrr_retained as a percentage of the period before') mrr_retention_relative!: number | null;
  @Ratio('customers_retained as a percentage of the period before') customer_retention_relative!:
    number | null;
  @Ratio('100 - mrr_retention') mrr_churn!: number | null;
  @Ratio('100 - customer_retention') customer_churn!: number | null;
  @Ratio('100 - mrr_retention_relative') mrr_churn_relative!: number | null;
  @Ratio('100 - customer_retention_relative') customer_churn_relative!: number | null;
}

class CohortRow implements Cohort {
  @Text("The last day of the cohort's period, or the breakdown's key; `average` in the final row")
  cohort_group!: string;
  @Text('Such as 2025-01 or 2025-Q1') label!: string;
  @Amount("The sum of its customers' new movements") initial_mrr!: number;
  @Count('How many they were') initial_customers!: number;
  @Nested([CohortState], "From the cohort's own period on") periods!: CohortState[];
}

class CohortBounds implements Bounds {
  @Ratio('The lowest percentage') min!: number | null;
  @Ratio('The highest percentage') max!: number | null;
}

class CohortLimits {
  @Nested(CohortBounds, 'Of customer_retention') retention!: CohortBounds;
  @Nested(CohortBounds, 'Of nrr') nrr!: CohortBounds;
  @Nested(CohortBounds, 'Of customer_churn') churn!: CohortBounds;
  @Nested(CohortBounds, 'Of mrr_churn') netChurn!: CohortBounds;
}

class Cohorts {
  @Nested([CohortRow]) list!: CohortRow[];
  @Nested(CohortLimits) limits!: CohortLimits;
}

class ChartPoint extends CohortState {
  @Text("The cohort's name for people") label!: string;
}

@ApiExtraModels(ChartPoint)
class ChartPeriod {
  @Count("Periods since the cohort's own") period!: number;
  @ApiProperty({
    type: 'object',
    additionalProperties: { $ref: getSchemaPath(ChartPoint) },
    description: 'By cohort_group',
  })
  breakdown!: Record<string, ChartPoint>;
}

@ApiExtraModels(Cohorts, ChartPeriod)
class CohortReport extends ReportEnvelope {
  @ApiProperty({
    oneOf: [{ $ref: getSchemaPath(Cohorts) }, { type: 'array', items: { $ref: getSchemaPath(ChartPeriod) } }],
    description: 'The array with format=chart',
  })
  result!: Cohorts | ChartPeriod[];
}

class CohortQuery extends BreakdownQuery {
  @KnownAt() known_at?: Date;
  @Field(fieldTypes.oneOf(['json', 'csv', 'chart']), 'json by default') override format?: string = undefined;
}

export const cohort = defineReport({
  name: 'cohort',
  summary:
    'Customers by the period of their first payment, or by a breakdown, followed over time; all history by default',
  query: CohortQuery,
  body: CohortReport,
  async run(context, query) {
    const { selection, settings, today } = context;
    selection.refuse('movement', 'cohorts');
    // Daily cohorts are too small to say anything.
    const periods =
      query.interval === 'day' ? new Periods('week', settings.first_day_of_week) : context.periods;
    const days = query.date ? context.days : { first: null, last: today };
    const range = periodRange(context, { periods, days, maxPeriods: MAX_COHORTS });
    const fixedAtStart = query.fix_fx === true && query.fx_date === undefined;
    const table = cohortTable(await loadTrajectories(context, periods, range, fixedAtStart));
    return { result: query.format === 'chart' ? chartOf(table) : table };
  },
  csvRows: ({ result }) =>
    (result as Cohorts).list.flatMap(({ periods, ...row }) =>
      periods.map((state, period) => ({ ...row, period, ...state })),
    ),
});

function chartOf({ list }: CohortTable): ChartPeriod[] {
  const cohorts = list.slice(0, -1);
  return (list.at(-1)?.periods ?? []).map((_, period) => ({
    period,
    breakdown: Object.fromEntries(
      cohorts.flatMap(({ cohort_group, label, periods }) =>
        periods[period] ? [[cohort_group, { label, ...periods[period] }]] : [],
      ),
    ),
  }));
}
