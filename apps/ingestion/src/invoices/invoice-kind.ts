import { BulkTable } from '#platform/database';
import { invoiceDeleted, invoiceSaved, type PackedInvoice, packInvoice, unpackInvoice } from '#domain/events';
import { invoiceNews } from '#platform/outbox';
import { type Invoice, invoiceReader, resolveReferences } from '#domain/records';
import type { RecordKind } from '../records/record-kind';
import { referentsOf } from './referents';

export const invoiceKind: RecordKind<Invoice> = {
  singular: 'invoice',
  table: new BulkTable('invoices', ['id'], {
    id: ['text', ({ record }) => record.id],
    customer_id: ['text', ({ record }) => record.customer_id],
    plan_id: ['text', ({ record }) => record.plan_id],
    record: ['text', ({ text }) => text],
  }),
  reader: invoiceReader,
  news: invoiceNews,
  encode: packInvoice,
  decode: (text) => unpackInvoice(JSON.parse(text) as PackedInvoice),

  async referenceCheck(tx, sourceId, invoices) {
    const referents = await referentsOf(tx, sourceId, invoices);
    return (invoice) => resolveReferences(invoice, referents);
  },

  saved({ emit }, sourceId, { record, text }, previous) {
    if (previous && previous.customer_id !== record.customer_id) emit(invoiceDeleted(sourceId, previous));
    emit(invoiceSaved(sourceId, record, text));
  },

  deleted({ emit }, { sourceId, record }) {
    emit(invoiceDeleted(sourceId, record));
  },
};
