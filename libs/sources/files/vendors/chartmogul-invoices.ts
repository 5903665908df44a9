import type { Timestamp } from '#domain/calendar';
import type { Invoice } from '#domain/records';
import { KeyedNumbers } from '../compact/key-index';
import { TextList } from '../compact/text-list';
import type { Row } from '../records/row';
import { invoiceStatusOf } from '../values/words';

/** What ChartMogul keeps on an invoice, and not on its line items. */
export interface InvoiceHead {
  customerId: string;
  date: Timestamp;
  currency: string | undefined;
  status: Invoice['status'] | null;
}

export function readHead(row: Row): InvoiceHead {
  // A refunded invoice was paid. Its refund is a transaction.
  const statusOf = (text: string) => (/^refunded$/i.test(text) ? 'paid' : invoiceStatusOf(text));
  const currencies = row.currencies();
  if (currencies && currencies.length > 1)
    row.fail('currency', 'several currencies use this sign; write the code');
  return {
    customerId: row.id('customer_id') ?? row.fail('customer_id', 'a customer is required'),
    date: row.date('date') ?? row.fail('date', 'a date is required'),
    currency: currencies?.[0],
    status: row.word('status', statusOf, 'one of open, paid, refunded, voided or written_off'),
  };
}

export function invoiceIdOf(row: Row): string {
  return row.id('invoice_id') ?? row.fail('invoice_id', 'an invoice is required');
}

/** The rows of ChartMogul's files of invoices, by their external id. */
export class InvoiceHeads {
  private readonly indexes = new KeyedNumbers();
  private readonly heads = new TextList();

  add(row: Row): void {
    const id = invoiceIdOf(row);
    const { customerId, date, currency = '', status } = readHead(row);
    const index = this.heads.push([date, currency, status ?? '', customerId].join('\n'));
    if (this.indexes.set(id, index) !== undefined)
      row.warn('repeats the id of an earlier row, and replaces that row');
  }

  get(id: string): InvoiceHead | undefined {
    const index = this.indexes.get(id);
    if (index === undefined) return undefined;
    const [date = '', currency, status, customerId = ''] = this.heads.at(index).split('\n');
    return {
      customerId,
      date,
      currency: currency || undefined,
      status: invoiceStatusOf(status ?? '') ?? null,
    };
  }
}
