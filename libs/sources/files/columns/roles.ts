import type { Field, PRICE_FIELDS } from './column-names';
import type { FileKind } from '../mapping';

export type PriceField = (typeof PRICE_FIELDS)[number];

interface Roles {
  fields: Field[];
  /** For a field with no column of its own: the fields whose column will do, best first. */
  standIns: [Field, Field[]][];
  required: Field[];
  /** Best first. Only one is read. */
  prices: PriceField[];
}

const BILLING_FIELDS: Field[] = [
  ...(['id', 'customer_id', 'customer_name', 'email', 'country', 'subscription_id', 'status'] as const),
  ...(['plan_id', 'plan', 'interval', 'interval_count', 'interval_months', 'currency', 'quantity'] as const),
  ...(['start_date', 'end_date', 'description', 'cancel_reason', 'pricing_model'] as const),
  ...(['trial', 'recurring', 'one_time', 'item_id'] as const),
];

/** The part that each column plays in each kind of file. */
export const ROLES: Record<FileKind, Roles> = {
  invoices: {
    fields: [
      ...BILLING_FIELDS,
      ...(['date', 'type', 'invoice_id', 'invoice_number', 'prorated', 'refunded_invoice_id'] as const),
      ...(['discount', 'tax', 'fee', 'paid_date', 'failed_date', 'attempt_count', 'payment_method'] as const),
      'discount_duration',
    ],
    standIns: [
      ['customer_id', ['customer_name', 'email', 'name']],
      ['date', ['created_date', 'start_date', 'paid_date']],
      ['plan', ['product_name']],
    ],
    required: ['customer_id', 'date'],
    prices: ['amount', 'total', 'subtotal', 'unit_price', 'mrr', 'arr'],
  },
  periods: {
    fields: [...BILLING_FIELDS, 'canceled_date', 'churned', 'active', 'trial_end_date'],
    standIns: [
      ['customer_id', ['customer_name', 'email', 'name']],
      ['start_date', ['date', 'created_date']],
      ['plan', ['product_name']],
    ],
    required: ['customer_id', 'start_date'],
    prices: ['mrr', 'amount', 'total', 'unit_price', 'arr', 'subtotal'],
  },
  customers: {
    fields: [
      ...(['id', 'name', 'email', 'country', 'state', 'currency', 'created_date'] as const),
      ...(['trial_started', 'trial_end_date', 'custom_variables'] as const),
    ],
    standIns: [
      ['id', ['customer_id', 'customer_name', 'email', 'name']],
      ['name', ['customer_name']],
    ],
    required: ['id'],
    prices: [],
  },
  plans: {
    fields: ['id', 'name', 'interval', 'interval_count', 'interval_months', 'currency', 'product_name'],
    standIns: [
      ['id', ['plan_id', 'plan', 'name']],
      ['name', ['plan']],
    ],
    required: ['id'],
    prices: [],
  },
};
