import { namedFlows } from '../mrr/named-flows';
import { isTyped, type MovementView, movementView } from '../mrr/movement-view';
import type { ReportContext } from '../engine/report-context';
import type { CsvTable } from '../engine/csv-stream';

const COLUMNS: (keyof MovementView)[] = [
  'date',
  'customer_id',
  'customer_name',
  'customer_email',
  'data_source',
  'type',
  'subtype',
  'description',
  'currency',
  'mrr_change',
  'mrr_after',
  'customer_count_change',
  'quantity_change',
  'mrr_change_base_currency',
];

/** Customer by customer, each one's oldest first. */
export async function* movementsTable(context: ReportContext): CsvTable {
  yield [...COLUMNS, 'base_currency', 'subtype_detail'];
  for await (const customer of namedFlows(context, context.days)) {
    for (const flow of customer.whole.filter(isTyped)) {
      const view = movementView(context, customer, flow);
      yield [...COLUMNS.map((column) => view[column]), context.money.currency, view.subtype_detail];
    }
  }
}
