import { namedFlows } from '../reporting/named-flows';
import { isTyped, type MovementView, movementView } from '../reporting/movement-view';
import type { ReportContext } from '../reporting/report-context';
import type { CsvTable } from './csv-stream';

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
