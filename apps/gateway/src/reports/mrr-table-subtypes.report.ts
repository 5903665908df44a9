import { Amount, Nested } from '#libs/http';
import type { MrrRow } from '#libs/metrics';
import type { MovementType, Subtype } from '#libs/mrr';
import { DIMENSIONS } from '../filters/dimensions';
import { defineReport } from '../reporting/define-report';
import { MrrPeriod } from '../reporting/mrr-period';
import { mrrSeries } from '../reporting/mrr-series';
import { periodRange } from '../reporting/period-range';
import { ReportQuery } from '../reporting/report-query';
import { asTable, tableCsvRows, TableEnvelope } from '../reporting/shapes';

const SUBTYPES_OF: [MovementType, Subtype[]][] = [
  ['expansion', ['upgrade', 'seats', 'add_on', 'discount', 'refund']],
  ['contraction', ['downgrade', 'seats', 'add_on', 'discount', 'refund']],
  ['churn', ['voluntary', 'unpaid', 'refund']],
  // These come last, so that the columns of a CSV keep their places.
  ['contraction', ['paused']],
  ['expansion', ['resumed']],
];
const COLUMNS = SUBTYPES_OF.flatMap(([type, subtypes]) =>
  subtypes.map((subtype) => ({ name: `${type}_${subtype}`, type, subtype })),
);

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
    return asTable(whole.map((row, period) => ({ ...row, ...Object.fromEntries(splitOf(period)) })));
  },
  csvRows: tableCsvRows,
});
