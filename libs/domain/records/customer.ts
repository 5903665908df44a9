import { isPlainObject } from '#domain/collections';
import type { Timestamp } from '#domain/calendar';
import { country, currency, customVariables, identifier, Refusal, text, timestamp } from './field-types';
import { RecordReader } from './record-reader';

export interface Customer {
  id: string;
  name: string | null;
  email: string | null;
  country: string | null;
  state: string | null;
  currency: string | null;
  created_date: Timestamp | null;
  trial_started: Timestamp | null;
  trial_end_date: Timestamp | null;
  custom_variables: Record<string, string>;
}

export const customerReader = new RecordReader<Customer>(
  {
    id: { type: identifier, required: true, description: 'Unique within the data source' },
    name: { type: text(), description: 'A name or an email is required' },
    email: { type: text(), description: 'A name or an email is required' },
    country: { type: country, description: 'ISO 3166 code or English name' },
    state: { type: identifier, description: 'State or province' },
    currency: { type: currency, description: 'For invoices that name neither a currency nor a plan' },
    created_date: { type: timestamp, alias: 'created', description: 'When the customer signed up' },
    trial_started: { type: timestamp, description: 'When the trial began' },
    trial_end_date: { type: timestamp, description: 'When the trial ends' },
    custom_variables: {
      type: customVariables,
      alias: 'metadata',
      description: 'Your own keys and values. An update merges them, and null removes a key',
      merge: (stored, given) => (isPlainObject(given) ? { ...stored, ...given } : given),
    },
  },
  (customer) => {
    if (customer.name === null && customer.email === null) return new Refusal('name or email is required');
    customer.custom_variables ??= {};
    return customer;
  },
);
