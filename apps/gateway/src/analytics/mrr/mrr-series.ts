import type { Periods } from '#domain/calendar';
import { getOrCreate } from '#domain/collections';
import {
  CHURN_AVERAGE_PERIODS,
  FlowBook,
  type MrrRow,
  mrrTimeline,
  type PeriodRange,
  type Tallies,
  withoutRates,
} from '#domain/metrics';
import { ROLLED_UP_INTERVALS } from '#platform/read-models';
import { type FlowOptions, forEachCustomer } from '../engine/movement-source';
import type { ReportContext } from '../engine/report-context';
import { rolledUpTallies } from './rollups';
import { checkBreakdownSize } from '../engine/shapes';

export interface Series<Value> {
  whole: Value;
  /** By the breakdown's key; empty if there is no breakdown. */
  parts: Map<string, Value>;
}

/** True when nothing needs filtering or converting, so that what the projector has summed is the answer. */
export function isPlain({ selection, currencies, money, past }: ReportContext): boolean {
  return !past && selection.isEverything && currencies.every((currency) => currency === money.currency);
}

/** The tallies of the range's periods, and of what came before them. */
export async function loadTallies(
  context: ReportContext,
  periods: Periods,
  range: PeriodRange,
  view: FlowOptions['view'] = 'actual',
): Promise<Series<Tallies>> {
  if (view === 'actual' && isPlain(context) && ROLLED_UP_INTERVALS.includes(periods.interval)) {
    return { whole: await rolledUpTallies(context, periods, range), parts: new Map() };
  }
  const newBook = (): FlowBook => new FlowBook(periods, context.money, context.today);
  const whole = newBook();
  const parts = new Map<string, FlowBook>();
  await forEachCustomer(context, { last: periods.lastDay(range.last), view }, (customer) => {
    whole.add(customer.whole);
    for (const [key, flows] of customer.parts) getOrCreate(parts, key, newBook).add(flows);
    checkBreakdownSize(parts.size, range.last - range.first + 1);
  });
  FlowBook.settle([whole], range);
  FlowBook.settle(
    [...parts.keys()].sort().flatMap((key) => parts.get(key) ?? []),
    range,
  );
  return { whole: whole.tallies, parts: new Map([...parts].map(([key, book]) => [key, book.tallies])) };
}

/** The rows of the MRR report. */
export async function mrrSeries(
  context: ReportContext,
  range: PeriodRange,
  { periods = context.periods, view }: { periods?: Periods; view?: FlowOptions['view'] } = {},
): Promise<Series<MrrRow[]>> {
  const { selection } = context;
  const withLookBack = { ...range, first: range.first - (CHURN_AVERAGE_PERIODS - 1) };
  const { whole, parts } = await loadTallies(context, periods, withLookBack, view);
  // A sum of some kinds of movement is no body of customers, and has no churn rate.
  const rowsOf = (tallies: Tallies, byMovements: string[]): MrrRow[] => {
    const rows = mrrTimeline(tallies, periods, range);
    return byMovements.length > 0 ? withoutRates(rows, tallies, range.first) : rows;
  };
  return {
    whole: rowsOf(whole, selection.brokenDownBy(null).namesOf('movement')),
    parts: new Map([...parts].map(([key, tallies]) => [key, rowsOf(tallies, selection.namesOf('movement'))])),
  };
}
