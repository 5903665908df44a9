import { formatDay } from '#domain/calendar';
import { type Measure, TallyRow } from '#domain/cash';
import { Text } from '#platform/http';
import { indexesIn, periodRange } from '../engine/period-range';
import type { ReportContext } from '../engine/report-context';
import { type BrokenDown, checkBreakdownSize, withBreakdown } from '../engine/shapes';
import { forEachPosting } from './cash-postings';

export class CashPeriod {
  @Text("The period's first day") date!: string;
}

/** A row for each period of the request. `rowOf` also gets the period before, even for the first row. */
export async function cashTimeline<Figures, Row extends object>(
  context: ReportContext,
  measure: Measure<Figures>,
  rowOf: (date: string, figures: Figures, previous: Figures) => Row,
): Promise<BrokenDown<Row>[]> {
  const { periods, selection } = context;
  const asked = context.days.first === null ? null : periodRange(context);
  const days = {
    first: asked && periods.firstDay(asked.first - 1),
    last: periods.lastDay(periods.indexOf(context.days.last)),
  };
  const whole = new TallyRow(measure);
  const parts = new Map<string, TallyRow<Figures>>();
  // Cash can come before any MRR, or without any.
  let dataStart = context.firstMovementDay ?? Infinity;

  await forEachPosting(context, measure, days, (posting, key) => {
    const period = periods.indexOf(posting.day);
    if (posting.day < dataStart) dataStart = posting.day;
    whole.add(period, posting);
    if (!selection.breakdown) return;
    let part = parts.get(key);
    if (!part) {
      parts.set(key, (part = new TallyRow(measure)));
      checkBreakdownSize(parts.size, asked ? asked.last - asked.first + 1 : 1);
    }
    part.add(period, posting);
  });

  const range = asked ?? periodRange(context, { dataStart: dataStart === Infinity ? null : dataStart });
  const indexes = indexesIn(range);
  const shown = [...parts].filter(([, { lastSlot }]) => lastSlot >= range.first);
  checkBreakdownSize(shown.length, indexes.length);
  const rowsOf = (tallies: TallyRow<Figures>): Row[] =>
    indexes.map((index) =>
      rowOf(formatDay(periods.firstDay(index)), tallies.figuresAt(index), tallies.figuresAt(index - 1)),
    );
  return withBreakdown(
    rowsOf(whole),
    new Map(shown.map(([key, tallies]) => [key, rowsOf(tallies)])),
    selection,
  );
}
