import type { Column } from '../columns/column';
import { type Field, PRICE_FIELDS } from '../columns/column-names';
import type { FileKind } from '../mapping';
import type { PriceField } from '../columns/roles';
import { FileError } from '../problems';

/** A file of another product, whose columns use the usual names with other meanings. */
export interface VendorExport {
  label: string;
  kind: FileKind;
  /** Best first. */
  prices: PriceField[];
  /** The bare names of each field's column, best first, with spaces between them. No other column is read. */
  names: Partial<Record<Field, string>>;
  required: Field[];
}

const STRIPE_CUSTOMER = {
  customer_id: 'customer customerid customeremail',
  customer_name: 'customername customerdescription',
  email: 'customeremail',
  country: 'customeraddresscountry',
  currency: 'currency',
  status: 'status',
};

/** "Period Start" and "Period End" are the period before the one that is billed, and are never read. */
export const STRIPE_INVOICES: VendorExport = {
  label: 'Stripe invoices',
  kind: 'invoices',
  prices: ['total', 'subtotal'],
  names: {
    ...STRIPE_CUSTOMER,
    id: 'id',
    invoice_number: 'number',
    subscription_id: 'subscription',
    date: 'date created createddate finalizedat',
    start_date: 'minimumlineitemperiodstart',
    end_date: 'maximumlineitemperiodend',
    paid_date: 'paidat',
    description: 'description',
    total: 'total',
    subtotal: 'subtotal',
    discount: 'totaldiscountamount',
    tax: 'tax',
    inclusive_tax: 'inclusivetaxamount',
    exclusive_tax: 'exclusivetaxamount',
  },
  required: ['customer_id', 'date'],
};

/** "Amount" is the price of one seat, and "Start" the day of the last change. */
export const STRIPE_SUBSCRIPTIONS: VendorExport = {
  label: 'Stripe subscriptions',
  kind: 'periods',
  prices: ['amount', 'unit_price'],
  names: {
    ...STRIPE_CUSTOMER,
    subscription_id: 'id',
    plan_id: 'plan',
    product_name: 'product',
    unit_price: 'amount',
    quantity: 'quantity',
    interval: 'interval',
    interval_count: 'intervalcount',
    start_date: 'startdate created start',
    end_date: 'endedat',
    canceled_date: 'canceledat',
    scheduled_end: 'cancelat',
    ends_with_period: 'cancelatperiodend',
    current_period_start: 'currentperiodstart',
    current_period_end: 'currentperiodend',
    trial_end_date: 'trialend',
    cancel_reason: 'cancellationreason',
    coupon: 'coupon',
    inclusive_tax_rate: 'inclusivetaxrate',
  },
  required: ['customer_id', 'subscription_id', 'start_date', 'status'],
};

const CHARTMOGUL_INVOICE = {
  invoice_id: 'invoiceexternalid',
  customer_id: 'customerexternalid',
  date: 'invoiceddate invoicedate',
  currency: 'currency',
  status: 'status',
};

export const CHARTMOGUL_INVOICES: VendorExport = {
  label: 'ChartMogul invoices',
  kind: 'invoices',
  prices: [],
  names: { ...CHARTMOGUL_INVOICE, date: `${CHARTMOGUL_INVOICE.date} date` },
  required: ['invoice_id', 'customer_id', 'date'],
};

/** The amount includes tax. */
export const CHARTMOGUL_LINE_ITEMS: VendorExport = {
  label: 'ChartMogul line items',
  kind: 'invoices',
  prices: ['total'],
  names: {
    ...CHARTMOGUL_INVOICE,
    id: 'externalid lineitemexternalid',
    subscription_id: 'subscriptionexternalid',
    type: 'type',
    total: 'amount',
    plan_id: 'plan planexternalid planid',
    start_date: 'serviceperiodstart',
    end_date: 'serviceperiodend',
    quantity: 'quantity',
    prorated: 'proration prorated',
    proration_type: 'prorationtype',
    discount: 'discountamount',
    tax: 'taxamount',
    fee: 'transactionfee transactionfees',
    fee_currency: 'transactionfeescurrency',
    description: 'description',
  },
  required: ['invoice_id', 'type'],
};

export const CHARTMOGUL_TRANSACTIONS: VendorExport = {
  label: 'ChartMogul transactions',
  kind: 'invoices',
  prices: [],
  names: {
    invoice_id: 'invoiceexternalid',
    id: 'externalid',
    type: 'type',
    status: 'result',
    date: 'date',
    amount: 'amount',
  },
  required: ['invoice_id', 'type', 'status', 'date'],
};

/** Also the file of subscription events, which has taken their place. */
export const CHARTMOGUL_CANCELLATIONS: VendorExport = {
  label: 'ChartMogul cancellations',
  kind: 'invoices',
  prices: [],
  names: {
    subscription_id: 'subscriptionexternalid',
    customer_id: 'customerexternalid',
    type: 'eventtype',
    date: 'date eventdate',
    start_date: 'effectivedate',
  },
  required: ['subscription_id', 'customer_id', 'date'],
};

const STRIPE_OBJECT_ID = /^(in|sub|ch|py|pi|txn|re|po|fee)_[A-Za-z0-9]+$/;

/** Both vendors' files of customers and plans mean what they say, and need no entry. */
export function vendorExportOf(
  columns: readonly Column[],
  sample: readonly string[][],
): VendorExport | undefined {
  const has = (pattern: RegExp) => columns.some(({ bareName }) => pattern.test(bareName));
  const hasPrice = columns.some(({ field }) => PRICE_FIELDS.some((price) => price === field));
  return chartMogulFile(has, hasPrice) ?? stripeExport(has, hasPrice, columns, sample);
}

function chartMogulFile(has: (pattern: RegExp) => boolean, hasPrice: boolean): VendorExport | undefined {
  if (has(/^subscriptionexternalid$/) && has(/^customerexternalid$/) && has(/^(event)?date$/)) {
    if (has(/^eventtype$/) || !(hasPrice || has(/plan|product/))) return CHARTMOGUL_CANCELLATIONS;
  }
  if (!has(/^invoiceexternalid$/)) return undefined;
  if (has(/^result$/)) return CHARTMOGUL_TRANSACTIONS;
  return has(/^(amount|type|plan|serviceperiodstart)$/) ? CHARTMOGUL_LINE_ITEMS : CHARTMOGUL_INVOICES;
}

function stripeExport(
  has: (pattern: RegExp) => boolean,
  hasPrice: boolean,
  columns: readonly Column[],
  sample: readonly string[][],
): VendorExport | undefined {
  if (has(/^(minimumlineitemperiodstart|maximumlineitemperiodend|forgiven)$/)) return STRIPE_INVOICES;
  if (has(/^applicationfeepercent$/)) return STRIPE_SUBSCRIPTIONS;
  if (!has(/^applicationfee$/) && !columns.some(({ name, inUtc }) => inUtc && name.endsWith(')')))
    return undefined;

  const idIndex = columns.find(({ field }) => field === 'id')?.index ?? -1;
  const [object] = sample.flatMap((cells) => STRIPE_OBJECT_ID.exec(cells[idIndex] ?? '')?.[1] ?? []);
  if (object === 'sub' || has(/^(currentperiod(start|end)|cancelatperiodend)$/)) return STRIPE_SUBSCRIPTIONS;
  if (object === 'in' || has(/^(amountdue|finalizedat)$/)) return STRIPE_INVOICES;
  if (!has(/^(amountrefunded|applicationfee)$/) && !(object && hasPrice)) return undefined;
  throw new FileError(
    "this is Stripe's export of payments or balance transactions, which does not say what recurs, for which " +
      'period, or how much is tax. Export Invoices from the dashboard instead, with all columns',
  );
}
