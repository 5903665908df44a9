import { type Interval, INTERVALS } from '#domain/calendar';
import { currency, identifier, oneOf, text, wholeNumber } from './field-types';
import { LIMITS } from './limits';
import { RecordReader } from './record-reader';

export interface Plan {
  id: string;
  name: string;
  billing_freq: Interval;
  billing_freq_count: number;
  currency: string;
  product_name: string | null;
}

export const planReader = new RecordReader<Plan>(
  {
    id: {
      type: identifier,
      alias: 'external_id',
      required: true,
      description: 'Unique within the data source',
    },
    name: { type: text(), required: true, description: 'Shown in reports' },
    billing_freq: {
      type: oneOf(INTERVALS),
      alias: 'interval',
      required: true,
      description: 'The billing interval',
    },
    billing_freq_count: {
      type: wholeNumber(1, LIMITS.intervalCount),
      alias: 'interval_count',
      description: 'How many intervals one charge covers; 1 by default',
    },
    currency: { type: currency, required: true, description: 'For invoices that name no currency' },
    product_name: { type: text(), description: 'The product that the plan prices' },
  },
  (plan) => {
    plan.billing_freq_count ??= 1;
    return plan;
  },
);
