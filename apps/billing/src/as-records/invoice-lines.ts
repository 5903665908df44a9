import { invoiceSaved } from '#domain/events';
import { apportion, shareOf } from '../pricing';
import type { Invoice as Line } from '#domain/records';
import type { Books } from '../books/books';
import type { CreditNote } from '../credits/credit-note';
import { type Billable, type Invoice, netOf } from '../invoices/invoice';
import { lineWith, meteredId, timestampOf } from './records';
import { prevailingDuration } from '#domain/records';

/** A draft is in no report. */
export function reportInvoice(books: Books, invoice: Invoice): void {
  if (invoice.number !== null)
    for (const line of linesOf(invoice)) books.emit(invoiceSaved(books.sourceId, line));
}

/** What is credited after payment is paid back, to the card or the balance. `amounts` are by charge. */
export function reportRefund(books: Books, invoice: Invoice, note: CreditNote, amounts: number[]): void {
  const taxes = apportion(note.tax, amounts);
  linesOf(invoice).forEach(({ id, customer_id, currency, subscription_id }, index) => {
    const refund = lineWith({
      ...{ id: `${note.id}/${index + 1}`, customer_id, type: 'refund', date: timestampOf(note.createdAt) },
      ...{ amount_cents: amounts[index], tax: taxes[index], currency, subscription_id },
      ...{ invoice_number: note.number, refunded_invoice_id: id },
    });
    if (refund.amount_cents !== 0 || refund.tax !== 0) books.emit(invoiceSaved(books.sourceId, refund));
  });
}

function linesOf(invoice: Invoice): Line[] {
  const { charges, internal, paidAt } = invoice;
  const nets = charges.map(netOf);
  const positives = nets.map((net) => Math.max(net, 0));
  // What is credited before payment was never owed, and so is a discount.
  const waived = internal.waived.nets;
  const [taxes, fees] = [
    apportion(invoice.tax - internal.waived.tax, nets),
    apportion(internal.fee, positives),
  ];
  const hasFailed = invoice.status === 'open' && internal.firstFailedAt !== null;
  return charges.map((charge, index) => {
    const [net, waivedPart] = [netOf(charge), waived[index] ?? 0];
    const { periodAmount } = charge;
    return lineWith({
      id: `${invoice.id}/${index + 1}`,
      customer_id: invoice.customerId,
      date: timestampOf(invoice.issuedAt ?? invoice.createdAt),
      amount_cents: net - waivedPart,
      period_amount_cents: periodAmount && periodAmount - shareOf(periodAmount, waivedPart, net),
      currency: invoice.currency,
      plan_id: charge.planId,
      discount: charge.discount + waivedPart || null,
      discount_duration: prevailingDuration(charge.discount + waivedPart, [
        { amount: charge.discount, duration: charge.couponDuration ?? null },
        { amount: waivedPart, duration: 'once' },
      ]),
      tax: taxes[index] || null,
      fee: fees[index] || null,
      status: hasFailed ? 'failed' : invoice.status,
      paid_date: paidAt && timestampOf(paidAt),
      failed_date: internal.firstFailedAt && timestampOf(internal.firstFailedAt),
      attempt_count: invoice.attemptCount || null,
      payment_method: internal.paidWith,
      invoice_number: invoice.number,
      description: charge.description,
      ...roleOf(invoice, charge),
    });
  });
}

function roleOf({ subscriptionId, internal }: Invoice, charge: Billable): Pick<Line, 'type'> & Partial<Line> {
  if (subscriptionId === null) return { type: 'one-time' };
  const id = charge.metricId === null ? subscriptionId : meteredId(subscriptionId, charge.metricId);
  // A subscription has one item, so a line on another plan is a change of plan and never an add-on.
  const whose: Partial<Line> = {
    subscription_id: id,
    item_id: id,
    ...(charge.metricId === null ? { quantity: Number(charge.quantity) } : { pricing_model: 'metered' }),
  };
  // A proration with no period is cash alone. The next fee replaces the one before, so credits need be no more.
  if (charge.recursUntil === null || internal.isSuperseded)
    return { type: 'subscription', ...whose, prorated: true };
  const start = charge.metricId === null ? charge.periodStart : charge.periodEnd;
  const period = { start_date: timestampOf(start), end_date: timestampOf(charge.recursUntil) };
  return { type: 'subscription', ...whose, ...period, prorated: false };
}
