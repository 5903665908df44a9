// Which events a new or changed record gives.
import { DAY_MS, type Timestamp, Zone } from '#domain/calendar';
import type { Customer, Invoice, Plan } from '#domain/records';
import type { OutboundEvent } from './audience';

/** What is dated further back than this when it arrives is history, and no event. */
export const RECENT_DAYS = 7;

export interface NewsContext {
  sourceId: string;
  nowMs: number;
}

export function customerNews(
  customer: Customer,
  previous: Customer | undefined,
  { sourceId }: NewsContext,
): OutboundEvent[] {
  const type = previous ? 'customer.updated' : 'customer.created';
  return [
    { type, data: { ...customer, data_source: sourceId }, about: { sourceId, customerId: customer.id } },
  ];
}

export function planNews(plan: Plan, previous: Plan | undefined, { sourceId }: NewsContext): OutboundEvent[] {
  return previous ? [] : [{ type: 'plan.created', data: { ...plan, data_source: sourceId } }];
}

export function invoiceNews(
  line: Invoice,
  previous: Invoice | undefined,
  context: NewsContext,
): OutboundEvent[] {
  const { sourceId, nowMs } = context;
  const { id, invoice_number, customer_id, subscription_id, plan_id, date, amount_cents, currency, status } =
    line;
  const about = { sourceId, customerId: customer_id };
  const isRecent = (at: Timestamp): boolean => Zone.UTC.instantOf(at) >= nowMs - (RECENT_DAYS + 1) * DAY_MS;

  if (line.type === 'cancellation') {
    const takes_effect = line.start_date ?? date;
    if (
      Zone.UTC.instantOf(takes_effect) <= nowMs ||
      !isRecent(date) ||
      status === 'void' ||
      status === 'draft'
    )
      return [];
    if (previous && (previous.start_date ?? previous.date) === takes_effect) return [];
    const data = { customer_id, subscription_id, takes_effect, cancel_reason: line.cancel_reason };
    return [{ type: 'churn.scheduled', about, data: { ...data, data_source: sourceId } }];
  }

  const isCharge = line.type === 'subscription' || line.type === 'one-time';
  if (!isCharge || (status !== 'paid' && status !== 'failed')) return [];
  const hasChanged =
    previous?.status !== status || (status === 'failed' && previous.attempt_count !== line.attempt_count);
  const settledOn = status === 'paid' ? line.paid_date : line.failed_date;
  // A stored line that changes its status with no date for it has done so now.
  if (!hasChanged || !(previous && !settledOn ? true : isRecent(settledOn ?? date))) return [];
  const data = {
    id,
    invoice_number,
    customer_id,
    subscription_id,
    plan_id,
    date,
    amount_cents,
    currency,
    status,
  };
  if (status === 'failed')
    return [{ type: 'failed_payment', about, data: { ...data, data_source: sourceId } }];
  // Billing sends this event too, so it has the fields of both.
  const asBilled = {
    invoiceId: id,
    number: invoice_number,
    customerId: customer_id,
    subscriptionId: subscription_id,
    amount: amount_cents + (line.tax ?? 0),
    amountDue: 0,
  };
  return [{ type: 'invoice.paid', about, data: { ...data, data_source: sourceId, ...asBilled } }];
}
