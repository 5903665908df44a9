import { addMonths } from '#domain/calendar';
import { Field, Nested, OPTIONAL } from '#platform/http';
import type { MrrRow, PeriodRange } from '#domain/metrics';
import { fieldTypes } from '#domain/records';
import { defineReport } from '../../engine/define-report';
import { MrrPeriodWithBreakdown, MrrQuery, mrrRows } from '../mrr-period';
import { periodRange } from '../../engine/period-range';
import { type ReportContext, ReportEnvelope } from '../../engine/report-context';
import { KnownAt } from '../../engine/report-query';

const COMPARISONS = ['last-period', 'last-year'] as const;

class ComparableMrrQuery extends MrrQuery {
  @KnownAt() known_at?: Date;
  @Field(fieldTypes.oneOf(COMPARISONS), 'Also give the periods just before these, or those a year earlier')
  compare?: (typeof COMPARISONS)[number];
}

class MrrTimeline extends ReportEnvelope {
  @Nested([MrrPeriodWithBreakdown]) result!: MrrRow[];
  @Nested([MrrPeriodWithBreakdown], 'As many earlier periods, if `compare` is given', OPTIONAL)
  compare?: MrrRow[];
}

export const mrr = defineReport({
  name: 'mrr',
  summary: 'MRR, its movements and retention, period by period',
  query: ComparableMrrQuery,
  body: MrrTimeline,
  async run(context, query) {
    const range = periodRange(context);
    const result = await mrrRows(context, range, query);
    return query.compare
      ? { result, compare: await mrrRows(context, earlier(context, range, query.compare), query) }
      : { result };
  },
});

function earlier(
  { periods }: ReportContext,
  { first, last }: PeriodRange,
  compare: (typeof COMPARISONS)[number],
): PeriodRange {
  const shift =
    compare === 'last-period'
      ? last - first + 1
      : first - periods.indexOf(addMonths(periods.lastDay(first), -12));
  return { first: first - shift, last: last - shift };
}
