import { formatDay, type Periods } from '#domain/calendar';
import { getOrCreate, groupBy } from '#domain/collections';
import {
  CohortBook,
  type CohortCell,
  type CohortGroup,
  cohortLabel,
  type Flow,
  type PeriodRange,
  trajectoryOf,
} from '#domain/metrics';
import { WHOLE } from '../engine/selection/selection';
import { forEachCustomer } from '../engine/movement-source';
import { indexesIn } from '../engine/period-range';
import type { ReportContext } from '../engine/report-context';
import { checkBreakdownSize } from '../engine/shapes';

/** A group for each period of the range, or with a breakdown for each key. `fixedAtStart` freezes each cohort's rates. */
export async function loadTrajectories(
  context: ReportContext,
  periods: Periods,
  range: PeriodRange,
  fixedAtStart: boolean,
): Promise<CohortGroup[]> {
  const { selection, today } = context;
  const moneyOf = (cohort: number) =>
    fixedAtStart ? context.money.fixedAt(periods.firstDay(cohort)) : context.money;
  const follow = (cells: CohortCell[], cohort: number) =>
    trajectoryOf(cells, { first: cohort, last: range.last }, (mrr, period) =>
      moneyOf(cohort).convertAll(mrr, Math.min(periods.lastDay(period), today)),
    );

  const cellsByKey = await slicedCells(context, periods, range, (flow, cohort) =>
    fixedAtStart ? moneyOf(cohort).convert(flow.mrrChange, flow.currency, flow.day) : flow.value,
  );
  if (selection.breakdown) {
    return [...cellsByKey.keys()].sort().map((key) => ({
      key,
      label: selection.labelOf(key),
      trajectories: [...groupBy(cellsByKey.get(key) ?? [], ({ cohort }) => cohort)].map(([cohort, cells]) =>
        follow(cells, cohort),
      ),
    }));
  }
  const byCohort = groupBy(cellsByKey.get(WHOLE) ?? [], ({ cohort }) => cohort);
  return indexesIn(range).map((cohort) => ({
    key: formatDay(periods.lastDay(cohort)),
    label: cohortLabel(periods, cohort),
    trajectories: [follow(byCohort.get(cohort) ?? [], cohort)],
  }));
}

/** A plan or a currency picks customers by their first payment, and they are followed whole. */
async function slicedCells(
  context: ReportContext,
  periods: Periods,
  { first, last }: PeriodRange,
  valueOfNew: (flow: Flow, cohort: number) => number,
): Promise<Map<string, CohortCell[]>> {
  const books = new Map<string, CohortBook>();
  const picksByLines = context.selection.namesOf('line').length > 0;
  await forEachCustomer(context, { last: periods.lastDay(last) }, ({ whole, parts, unsliced }) => {
    const [start] = whole;
    if (start?.type !== 'new' || periods.indexOf(start.day) < first) return;
    const book = getOrCreate(
      books,
      parts.size === 0 ? WHOLE : startingKeyOf(parts),
      () => new CohortBook(periods, valueOfNew),
    );
    book.add(periods.indexOf(start.day), picksByLines ? unsliced() : whole);
    checkBreakdownSize(books.size, last - first + 1);
  });
  return new Map([...books].map(([key, book]) => [key, book.cells()]));
}

/** Where most of a customer's first MRR fell. */
function startingKeyOf(parts: ReadonlyMap<string, Flow[]>): string {
  const starts = [...parts].flatMap(([key, [flow]]) =>
    flow?.type === 'new' ? [{ key, value: flow.value }] : [],
  );
  return starts.sort((a, b) => b.value - a.value)[0]?.key ?? WHOLE;
}
