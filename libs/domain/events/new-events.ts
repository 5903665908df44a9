import type { Correction, Customer, Invoice, Plan, Settings } from '#domain/records';
import { packInvoice } from './packed-invoice';

export const EVENT_VERSION = 1;

export type EventType =
  | 'customer.saved'
  | 'customer.deleted'
  | 'invoice.saved'
  | 'invoice.deleted'
  | 'plan.saved'
  | 'plan.deleted'
  | 'source.deleted'
  | 'settings.changed'
  | 'correction.made'
  | 'correction.undone';

/** Marks what the shard of a merged customer's host hears of them. */
export const COPY_PREFIX = 'copy.';

/** An event on its way into the log. */
export interface NewEvent {
  type: EventType | `${typeof COPY_PREFIX}${string}`;
  sourceId: string | null;
  /** Null for an event about the whole workspace, which goes to every shard. */
  customerId: string | null;
  json: string;
  /** What must be erased with the customer. It is kept apart, so that the rest never changes. */
  personal?: { recordId: string; fields: object };
}

export type Undoing = Pick<Correction, 'id' | 'author'> & { reason: string | null };

export type PersonalCustomerFields = Pick<
  Customer,
  'name' | 'email' | 'country' | 'state' | 'custom_variables'
>;

export function customerSaved(sourceId: string, customer: Customer): NewEvent {
  const { name, email, country, state, custom_variables, ...impersonal } = customer;
  const fields: PersonalCustomerFields = { name, email, country, state, custom_variables };
  return {
    type: 'customer.saved',
    sourceId,
    customerId: customer.id,
    json: JSON.stringify(impersonal),
    personal: { recordId: customer.id, fields },
  };
}

/** The customer's invoices go with them. */
export function customerDeleted(sourceId: string, id: string): NewEvent {
  return { type: 'customer.deleted', sourceId, customerId: id, json: JSON.stringify({ id }) };
}

/** `packed` spares packing the invoice a second time. */
export function invoiceSaved(sourceId: string, invoice: Invoice, packed = packInvoice(invoice)): NewEvent {
  const event: NewEvent = { type: 'invoice.saved', sourceId, customerId: invoice.customer_id, json: packed };
  if (invoice.description === null) return event;
  // Free text often names the person.
  const personal = { recordId: invoice.id, fields: { description: invoice.description } };
  return { ...event, json: packInvoice({ ...invoice, description: null }), personal };
}

/** Also sent to the former customer of an invoice that has moved. */
export function invoiceDeleted(sourceId: string, { id, customer_id }: Invoice): NewEvent {
  return {
    type: 'invoice.deleted',
    sourceId,
    customerId: customer_id,
    json: JSON.stringify({ id, customer_id }),
  };
}

export function planSaved(sourceId: string, plan: Plan): NewEvent {
  return { type: 'plan.saved', sourceId, customerId: null, json: JSON.stringify(plan) };
}

export function planDeleted(sourceId: string, id: string): NewEvent {
  return { type: 'plan.deleted', sourceId, customerId: null, json: JSON.stringify({ id }) };
}

/** The source's customers, plans and invoices go with it. */
export function sourceDeleted(sourceId: string): NewEvent {
  return { type: 'source.deleted', sourceId, customerId: null, json: JSON.stringify({ id: sourceId }) };
}

export function settingsChanged(settings: Settings): NewEvent {
  return { type: 'settings.changed', sourceId: null, customerId: null, json: JSON.stringify(settings) };
}

export function correctionMade(correction: Correction): NewEvent {
  return { type: 'correction.made', sourceId: null, customerId: null, json: JSON.stringify(correction) };
}

export function correctionUndone(undoing: Undoing): NewEvent {
  return { type: 'correction.undone', sourceId: null, customerId: null, json: JSON.stringify(undoing) };
}

/** The same event for the shard of the customer into whom its own is merged. */
export function copyFor(hostId: string, { type, sourceId, json }: NewEvent): NewEvent {
  return { type: `${COPY_PREFIX}${type}`, sourceId, customerId: hostId, json };
}
