import { Amount, Nested } from '#platform/http';
import type { MrrRow } from '#domain/metrics';
import type { MovementType, Subtype } from '#domain/mrr';
import { DIMENSIONS } from '../../engine/selection/dimensions';
import { defineReport } from '../../engine/define-report';
import { MrrPeriod } from '../mrr-period';
import { mrrSeries } from '../mrr-series';
import { periodRange } from '../../engine/period-range';
import { ReportQuery } from '../../engine/report-query';
import { asTable, tableCsvRows, TableEnvelope } from '../../engine/shapes';

const columnsOf = (type: MovementType, ...subtypes: Subtype[]) =>
  subtypes.map((subtype) => ({ name: `${type}_${subtype}`, type, subtype }));

/** They are rows of the table only where they occur, so that a table without them keeps its released shape. */
const OCCASIONAL = [
  ...columnsOf('churn', 'refund'),
  ...columnsOf('contraction', 'paused'),
  ...columnsOf('expansion', 'resumed'),
];
const COLUMNS = [
  ...columnsOf('expansion', 'upgrade', 'seats', 'add_on', 'discount', 'refund'),
  ...columnsOf('contraction', 'downgrade', 'seats', 'add_on', 'discount', 'refund'),
  ...columnsOf('churn', 'voluntary', 'unpaid'),
  ...OCCASIONAL,
];

class MrrPeriodWithSubtypes extends MrrPeriod {}
for (const { name, type, subtype } of COLUMNS)
  Amount(`The part of ${type} that is ${subtype}`)(MrrPeriodWithSubtypes.prototype, name);

class MrrSubtypesTable extends TableEnvelope {
  @Nested([MrrPeriodWithSubtypes]) result!: MrrRow[];
}

export const mrrTableSubtypes = defineReport({
  name: 'mrr-table-subtypes',
  summary: 'The MRR table, with expansion, contraction and churn split by subtype',
  query: ReportQuery,
  body: MrrSubtypesTable,
  async run(context) {
    const selection = context.selection.brokenDownBy({ name: 'subtype', dimension: DIMENSIONS.subtype });
    const { whole, parts } = await mrrSeries({ ...context, selection }, periodRange(context));
    const splitOf = (period: number) =>
      COLUMNS.map(({ name, type, subtype }) => [name, parts.get(subtype)?.[period]?.[type] ?? 0] as const);
    const table = asTable(whole.map((row, period) => ({ ...row, ...Object.fromEntries(splitOf(period)) })));
    const isShown = ({ metric, values }: (typeof table.rows)[number]): boolean =>
      values.some(Boolean) || !OCCASIONAL.some(({ name }) => name === metric);
    return { ...table, rows: table.rows.filter(isShown) };
  },
  csvRows: tableCsvRows,
});
