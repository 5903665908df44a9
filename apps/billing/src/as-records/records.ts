// Billing's objects as the log's records, so that reports treat them as they treat imported ones.
import { isDeepStrictEqual } from 'node:util';
import { formatInstant, type Timestamp } from '#domain/calendar';
import {
  customerSaved,
  invoiceDeleted,
  invoiceSaved,
  planSaved,
  unpackInvoice,
  type PackedInvoice,
} from '#domain/events';
import { customerNews, invoiceNews, planNews } from '#platform/outbox';
import { type Customer, type Invoice, LIMITS } from '#domain/records';
import { type Books, instantOf } from '../books/books';
import type { BillingPlan } from '../catalogue/catalogue';
import type { BillingCustomer } from '../customers/customer';
import type { Subscription } from '../subscriptions/subscription';

export const timestampOf = (iso: string): Timestamp => formatInstant(instantOf(iso));

/** Usage has a subscription of its own in reports, so that it adds to the fee where it counts as MRR. */
export const meteredId = (subscriptionId: string, metricId: string): string =>
  `${subscriptionId}/${metricId}`;

export function lineWith(
  fields: Partial<Invoice> & Pick<Invoice, 'id' | 'customer_id' | 'type' | 'date'>,
): Invoice {
  return {
    ...unpackInvoice([] as unknown as PackedInvoice),
    amount_cents: 0,
    currency: null,
    status: 'paid',
    ...fields,
  };
}

export async function reportPlan(books: Books, plan: BillingPlan, how: 'new' | 'changed'): Promise<void> {
  const { id, name, currency, interval, intervalCount } = plan;
  const record = {
    id,
    name,
    billing_freq: interval,
    billing_freq_count: intervalCount,
    currency,
    product_name: null,
  };
  books.emit(planSaved(books.sourceId, record));
  if (how === 'new') await books.publish(planNews(record, undefined, books.newsContext));
}

export async function reportCustomer(
  books: Books,
  customer: BillingCustomer,
  before?: BillingCustomer,
): Promise<void> {
  const [record, previous] = [recordOf(customer), before && recordOf(before)];
  if (isDeepStrictEqual(record, previous)) return;
  books.emit(customerSaved(books.sourceId, record));
  await books.publish(customerNews(record, previous, books.newsContext));
}

function recordOf({
  id,
  name,
  email,
  country,
  state,
  metadata,
  createdAt,
  internal: { trial },
}: BillingCustomer): Customer {
  const variables = Object.entries(metadata).flatMap(([key, value]) =>
    typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
      ? [[key, String(value)] as const]
      : [],
  );
  return {
    id,
    name,
    email,
    country,
    state,
    currency: null,
    created_date: timestampOf(createdAt),
    trial_started: trial && timestampOf(trial.start),
    trial_end_date: trial && timestampOf(trial.end),
    custom_variables: Object.fromEntries(variables.slice(0, LIMITS.customVariables)),
  };
}

/** Adds, moves or takes back the lines that end the subscription in reports. */
export async function reportCancellation(
  books: Books,
  after: Subscription,
  before: Subscription | undefined,
): Promise<void> {
  const [lines, previous] = [cancellationLines(after), before ? cancellationLines(before) : []];
  if (isDeepStrictEqual(lines, previous)) return;
  if (lines.length === 0) for (const line of previous) books.emit(invoiceDeleted(books.sourceId, line));
  for (const line of lines) books.emit(invoiceSaved(books.sourceId, line));
  if (lines[0]) await books.publish(invoiceNews(lines[0], previous[0], books.newsContext));
}

function cancellationLines(subscription: Subscription): Invoice[] {
  const { id, customerId, canceledAt, endedAt, currentPeriodEnd, cancelReason, internal } = subscription;
  if (canceledAt === null) return [];
  return [id, ...internal.metricIds.map((metricId) => meteredId(id, metricId))].map((subscription_id) =>
    lineWith({
      id: `${subscription_id}/end`,
      customer_id: customerId,
      type: 'cancellation',
      date: timestampOf(canceledAt),
      start_date: timestampOf(endedAt ?? currentPeriodEnd),
      subscription_id,
      cancel_reason: cancelReason,
    }),
  );
}
