import { eraseContact } from '#platform/entitlements';

import { BulkTable } from '#platform/database';
import { customerDeleted, customerSaved } from '#domain/events';
import { eraseCustomer } from '#platform/log';
import { customerNews, eraseDeliveries } from '#platform/outbox';
import { type Customer, customerReader } from '#domain/records';
import { deleteRecords } from '../records/delete-records';
import type { RecordKind } from '../records/record-kind';
import { reportedFieldsOf } from './reported-fields';

export const customerKind: RecordKind<Customer> = {
  singular: 'customer',
  table: new BulkTable('customers', ['id'], {
    id: ['text', ({ record }) => record.id],
    currency: ['text', ({ record }) => record.currency],
    record: ['text', ({ text }) => text],
  }),
  isReferent: true,
  reader: customerReader,
  encode: (customer) => JSON.stringify(customer),
  decode: (text) => JSON.parse(text) as Customer,
  extraFields: reportedFieldsOf,
  news: customerNews,
  withVariables: (stored, { custom_variables }) => customerReader.patch(stored, { custom_variables }),

  saved({ emit }, sourceId, { record }) {
    emit(customerSaved(sourceId, record));
  },

  async deleted({ tx, emit }, { sourceId, record: { id } }) {
    await deleteRecords(tx, 'invoices', sourceId, 'customer_id', id);
    await deleteRecords(tx, 'connector_facts', sourceId, 'customer_id', id);
    await eraseCustomer(tx, sourceId, id);
    await eraseContact(tx, id);
    await eraseDeliveries(tx, sourceId, [id]);
    emit(customerDeleted(sourceId, id));
  },
};
