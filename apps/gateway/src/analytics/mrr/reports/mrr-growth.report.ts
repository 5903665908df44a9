import { type Day, firstDayOfMonth, monthNumberOf, parseDay, Periods } from '#domain/calendar';
import { Amount, Count, Field, Nested } from '#platform/http';
import { exactTotal } from '#domain/metrics';
import { MOVEMENT_TYPES, type MovementType } from '#domain/mrr';
import { type FieldType, fieldTypes, quoted, Refusal } from '#domain/records';
import { defineReport } from '../../engine/define-report';
import { loadTallies } from '../mrr-series';
import { indexesIn } from '../../engine/period-range';
import { type ReportContext, ReportEnvelope } from '../../engine/report-context';
import { anyOf, ReportQuery } from '../../engine/report-query';

const DAYS = new Periods('day');

const firstDayOfAMonth: FieldType<Day> = {
  schema: { type: 'string', example: '2025-01' },
  read: (value) =>
    parseDay(`${String(value)}-01`) ?? new Refusal(`must be a month as YYYY-MM, not ${quoted(value)}`),
};

class GrowthQuery extends ReportQuery {
  @Field(firstDayOfAMonth, 'The month to compare with; the one before by default') compareMonth?: Day;
  @Field(anyOf(fieldTypes.oneOf(MOVEMENT_TYPES)), `Any of ${MOVEMENT_TYPES.join(', ')}; all by default`)
  types?: MovementType[];
}

class GrowthDay {
  @Count('The day of the month; 0 is before it starts') date!: number;
  @Amount("The month's movements up to this day") cumulative_mrr!: number;
  @Amount("The other month's, up to this day or its end") cumulative_mrr_compare!: number;
}

class GrowthReport extends ReportEnvelope {
  @Nested([GrowthDay], "Up to today, or the month's end") result!: GrowthDay[];
}

export const mrrGrowth = defineReport({
  name: 'mrr-growth',
  summary: "The running sum of movements through the month in which the dates end, beside another month's",
  query: GrowthQuery,
  body: GrowthReport,
  async run(context, { compareMonth, types = [...MOVEMENT_TYPES] }) {
    const month = monthNumberOf(Math.min(context.days.last, context.today));
    const own = await runningSums(context, month, types);
    const other = await runningSums(
      context,
      compareMonth === undefined ? month - 1 : monthNumberOf(compareMonth),
      types,
    );
    return {
      result: own.map((sum, date) => ({
        date,
        cumulative_mrr: sum,
        cumulative_mrr_compare: other[date] ?? other.at(-1) ?? 0,
      })),
    };
  },
});

async function runningSums(context: ReportContext, month: number, types: MovementType[]): Promise<number[]> {
  const range = {
    first: firstDayOfMonth(month),
    last: Math.min(firstDayOfMonth(month + 1) - 1, context.today),
  };
  if (range.last < range.first) return [0];
  const { whole } = await loadTallies(context, DAYS, range);
  let sum = 0n;
  const sums = indexesIn(range).map((day) => {
    for (const type of new Set(types)) sum += whole.get(day)?.[type] ?? 0n;
    return exactTotal(sum);
  });
  return [0, ...sums];
}
