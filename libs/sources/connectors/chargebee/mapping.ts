import type { Addon, CreditNote, Customer, Invoice, ItemPrice, Plan, Subscription } from 'chargebee';
import { formatInstant } from '#domain/calendar';
import { groupBy } from '#domain/collections';
import { isPlainObject, quoted } from '#domain/records';
import { discountPartsOf, type Durations } from '../coupons';
import type { Bill, Credit, Fact, Line } from '../facts';
import {
  currencyOf,
  fromOptionalSeconds,
  fromSeconds,
  fullName,
  priceFact,
  required,
  whole,
} from '../reading';
import { causeOf } from './discounts';

/** In the first product catalogue, a plan and an addon may have the same id. */
export const ADDON_PREFIX = 'addon:';

const RECURRING = new Set(['plan_item_price', 'addon_item_price', 'plan', 'addon']);
const FOR_UNUSED_TIME = new Set(['subscription_change', 'subscription_cancellation', 'subscription_pause']);
const STATUSES = new Map<string, Bill['status']>([
  ['paid', 'paid'],
  ['posted', 'open'],
  ['payment_due', 'open'],
  ['not_paid', 'failed'],
  ['voided', 'void'],
  ['pending', 'draft'],
]);

export function customerFacts(customer: Customer): Fact[] {
  const customFields = Object.entries(customer).filter(([name]) => name.startsWith('cf_'));
  const notes = Object.entries(isPlainObject(customer.meta_data) ? customer.meta_data : {});
  const variables = [...notes, ...customFields].map(([name, given]): [string, string] => [
    name,
    typeof given === 'string' ? given : JSON.stringify(given),
  ]);
  const value = {
    name: customer.company || fullName(customer.first_name, customer.last_name),
    email: customer.email,
    country: customer.billing_address?.country,
    state: customer.billing_address?.state_code ?? customer.billing_address?.state,
    currency: customer.preferred_currency_code,
    created_date: formatInstant(fromSeconds(customer.created_at, 'created_at')),
    custom_variables: Object.fromEntries(variables),
  };
  return [{ kind: 'customer', id: customer.id, customerId: customer.id, value }];
}

export function priceFacts(id: string, price: ItemPrice | Plan | Addon): Fact[] {
  const { name, period, period_unit, currency_code, item_id } = price;
  const row = { id, name, billing_freq: period_unit, billing_freq_count: period, currency: currency_code };
  return [priceFact({ ...row, product_name: item_id }, false)];
}

export function subscriptionFacts(subscription: Subscription): Fact[] {
  const { id, customer_id, status, cancelled_at, current_term_end, cancel_schedule_created_at } =
    subscription;
  const ends: Partial<Record<Subscription['status'], number>> = {
    cancelled: cancelled_at,
    non_renewing: cancelled_at ?? current_term_end,
    paused: subscription.pause_date,
  };
  const effectiveAt = fromOptionalSeconds(ends[status] ?? cancelled_at, 'cancelled_at');
  const reason =
    status === 'paused' ? 'paused' : (subscription.cancel_reason ?? subscription.cancel_reason_code ?? null);
  const requestedAt = fromOptionalSeconds(cancel_schedule_created_at, 'cancel_schedule_created_at');
  const value = {
    trialStart: fromOptionalSeconds(subscription.trial_start, 'trial_start'),
    trialEnd: fromOptionalSeconds(subscription.trial_end, 'trial_end'),
    ending: effectiveAt === null ? null : { requestedAt: requestedAt ?? effectiveAt, effectiveAt, reason },
  };
  return [{ kind: 'subscription', id, customerId: required(customer_id, 'customer_id'), value }];
}

export function invoiceFacts(invoice: Invoice, durations: Durations): Fact[] {
  const stated = STATUSES.get(invoice.status);
  if (!stated) throw new Error(`status ${quoted(invoice.status)} is unknown`);
  const payments = invoice.linked_payments ?? [];
  const failures = payments
    .filter(({ txn_status }) => txn_status === 'failure' || txn_status === 'late_failure')
    .map(({ txn_date, applied_at }) => fromSeconds(txn_date ?? applied_at, 'txn_date'));
  // Chargebee calls an invoice paid once it has been written off.
  const isWrittenOff = Boolean(invoice.write_off_amount) && !invoice.amount_paid;
  const status = isWrittenOff
    ? 'uncollectible'
    : stated === 'open' && failures.length > 0
      ? 'failed'
      : stated;
  const value: Bill = {
    number: invoice.id,
    date: fromSeconds(invoice.date ?? invoice.generated_at, 'date'),
    currency: currencyOf(invoice.currency_code),
    status,
    paidAt: status === 'paid' ? fromOptionalSeconds(invoice.paid_at, 'paid_at') : null,
    failedAt: failures.length > 0 ? Math.min(...failures) : null,
    attempts: payments.length || null,
    paymentMethod: null,
    paymentIds: [],
    lines: linesOf(invoice, 1, durations),
  };
  return [{ kind: 'bill', id: invoice.id, customerId: required(invoice.customer_id, 'customer_id'), value }];
}

/** A credit for unused time is a proration. Any other takes back part of its invoice. */
export function creditNoteFacts(note: CreditNote, durations: Durations): Fact[] {
  if (note.status === 'voided' || note.reason_code === 'write_off') return [];
  const customerId = required(note.customer_id, 'customer_id');
  const id = `credit-note:${note.id}`;
  const date = fromSeconds(note.date, 'date');
  const currency = currencyOf(note.currency_code);
  const reason = note.reason_code ?? note.create_reason_code?.toLowerCase().replaceAll(' ', '_');
  if (FOR_UNUSED_TIME.has(reason ?? '')) {
    const settled = { paidAt: date, failedAt: null, attempts: null, paymentMethod: null, paymentIds: [] };
    const value: Bill = {
      ...settled,
      number: note.id,
      date,
      currency,
      status: 'paid',
      lines: linesOf(note, -1, durations),
    };
    return [{ kind: 'bill', id, customerId, value }];
  }
  const total = whole(note.total, 'total');
  const value: Credit = {
    billId: note.reference_invoice_id ?? null,
    at: date,
    currency,
    beforePayment: note.type === 'adjustment' ? total : 0,
    afterPayment: note.type === 'adjustment' ? 0 : total,
    lines: (note.line_items ?? []).flatMap(({ reference_line_item_id: line, amount }) =>
      line ? { id: line, weight: whole(amount, "a line's amount") } : [],
    ),
    refundIds: [],
  };
  return [{ kind: 'credit', id, customerId, value }];
}

function linesOf(
  { line_items = [], line_item_discounts = [], price_type, subscription_id }: Invoice | CreditNote,
  sign: 1 | -1,
  durations: Durations,
): Line[] {
  const deductions = groupBy(line_item_discounts, ({ line_item_id }) => line_item_id);
  return line_items.map((item, index) => {
    const discount = whole(item.discount_amount ?? 0, 'discount_amount');
    const tax = whole(item.tax_amount ?? 0, 'tax_amount');
    const amount =
      whole(item.amount, "a line's amount") - discount - (price_type === 'tax_inclusive' ? tax : 0);
    // An addon that does not recur is billed for an instant.
    const isRecurring = RECURRING.has(item.entity_type) && item.date_to > item.date_from;
    const prefix = item.entity_type === 'addon' ? ADDON_PREFIX : '';
    return {
      id: item.id ?? String(index + 1),
      priceId: isRecurring ? prefix + required(item.entity_id, 'entity_id') : null,
      subscriptionId: item.subscription_id ?? subscription_id ?? null,
      amount: sign * amount,
      discount: sign * discount,
      ...discountPartsOf(
        discount,
        (deductions.get(item.id ?? '') ?? []).map((one) => causeOf(one, durations)),
      ),
      tax: sign * tax,
      quantity: item.quantity ?? null,
      start: fromSeconds(item.date_from, 'date_from'),
      end: fromSeconds(item.date_to, 'date_to'),
      isProration: sign < 0 ? true : null,
      isMetered: item.metered,
      description: item.description,
    };
  });
}
