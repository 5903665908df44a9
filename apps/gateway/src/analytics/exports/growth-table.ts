import { mrrTimeline } from '#domain/metrics';
import { mrrSeries } from '../mrr/mrr-series';
import { periodRange } from '../engine/period-range';
import type { ReportContext } from '../engine/report-context';
import type { CsvTable } from '../engine/csv-stream';

/** The MRR report, a row for each period. */
export async function* growthTable(context: ReportContext): CsvTable {
  const { whole } = await mrrSeries(context, periodRange(context));
  // A blank period names the columns, even when there are no rows.
  const columns = mrrTimeline(new Map(), context.periods, { first: 0, last: 0 }).flatMap(Object.keys);
  yield [...columns, 'base_currency'];
  for (const row of whole) {
    const cells = new Map<string, unknown>(Object.entries(row));
    yield [...columns.map((column) => cells.get(column)), context.money.currency];
  }
}
