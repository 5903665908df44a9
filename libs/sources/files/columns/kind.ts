import { FileError } from '../problems';
import { isInvoiceOnlyStatus, isLineType, lineTypeOf } from '../values/words';
import type { Column } from './column';
import { type Field, PRICE_FIELDS } from './column-names';
import type { FileKind } from '../mapping';

export type Columns = Partial<Record<Field, Column>>;

/** Tells what a file holds from its header, and from its first rows where the header leaves a doubt. */
export function kindOf(columns: Columns, sample: readonly string[][]): FileKind {
  const has = (...fields: Field[]) => fields.some((field) => columns[field]);
  const namesCustomer = has('customer_id', 'customer_name', 'email');
  const hasDocuments = has('invoice_id', 'invoice_number', 'prorated', 'refunded_invoice_id');
  const hasHistory = hasDocuments || has('date', 'subscription_id', 'end_date');

  if (
    has('interval', 'interval_months') &&
    !namesCustomer &&
    !hasHistory &&
    !has('start_date', 'canceled_date')
  ) {
    if (has('created_date') && has(...PRICE_FIELDS) && !has('plan', 'plan_id')) refuse('plans', 'periods');
    return 'plans';
  }
  const isDated = hasHistory || has('start_date', 'created_date', 'paid_date');
  const describesCustomer = has('name', 'customer_name', 'email', 'country', 'created_date');
  if (!isDated && describesCustomer) return 'customers';
  if (!has(...PRICE_FIELDS)) {
    // Without its amount, a billing file must fail for want of one, not pass as a list of customers.
    return describesCustomer && !hasHistory && !has('start_date', 'interval') ? 'customers' : 'invoices';
  }
  return billingKindOf(columns, sample, hasDocuments);
}

function billingKindOf(columns: Columns, sample: readonly string[][], hasDocuments: boolean): FileKind {
  const has = (...fields: Field[]) => fields.some((field) => columns[field]);
  const firstDate = columns.date ?? columns.start_date ?? columns.created_date ?? columns.paid_date;
  const isRecord = (cells: readonly string[]) => /\d/.test(cells[firstDate?.index ?? 0] ?? '');
  const shows = (column: Column | undefined, test: (text: string) => boolean) =>
    column !== undefined && sample.some((cells) => isRecord(cells) && test(cells[column.index] ?? ''));
  const hasEnd = has('end_date', 'canceled_date');

  if (!has('amount', 'total', 'subtotal', 'unit_price')) {
    if (hasEnd || has('start_date') || !has('date')) return 'periods';
    return columns.date?.bareName.endsWith('month') ? 'invoices' : refuse('invoices', 'periods');
  }
  // A blank end means one interval on an invoice, and for ever on a period.
  const { type, end_date: end } = columns;
  const mayRunOn = (cells: readonly string[]) =>
    !type || (!has('date', 'created_date') && lineTypeOf(cells[type.index] ?? '') === 'subscription');
  const invoicesUnlessOpenEnded = (): FileKind =>
    end &&
    sample.some((cells) => isRecord(cells) && !/\d/.test(cells[end.index] ?? '') && mayRunOn(cells)) &&
    !(has('date', 'created_date') && has('start_date'))
      ? refuse('invoices', 'periods')
      : 'invoices';
  if (hasDocuments) return 'invoices';
  if (shows(columns.status, isInvoiceOnlyStatus) && !has('canceled_date')) return invoicesUnlessOpenEnded();
  if (has('canceled_date')) return 'periods';
  if (has('date') || shows(columns.type, isLineType)) return invoicesUnlessOpenEnded();
  if (has('mrr', 'arr')) return 'periods';
  if (columns.start_date?.bareName.includes('period')) return invoicesUnlessOpenEnded();
  if (hasEnd) return 'periods';
  if (has('paid_date') || !has('start_date', 'created_date')) return 'invoices';
  return has('interval', 'interval_months', 'status', 'active', 'churned') ||
    (has('start_date') && has('plan', 'plan_id'))
    ? 'periods'
    : refuse('invoices', 'periods');
}

function refuse(one: FileKind, other: FileKind): never {
  throw new FileError(
    `the header does not tell whether the rows are ${one} or ${other} (subscriptions that run until they ` +
      `end). Pass --kind ${one} or --kind ${other}`,
  );
}
