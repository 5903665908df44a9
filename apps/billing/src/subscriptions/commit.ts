import { isDeepStrictEqual } from 'node:util';
import { type Books, instantOf } from '../books/books';
import { outward } from '../books/lists';
import { invoices } from '../invoices/invoice';
import { bill } from '../invoices/issuing';
import { saveInvoice } from '../invoices/settling';
import { collectOverdue } from '../payments/payment-method';
import { reportCancellation } from '../as-records/records';
import { markBilled } from '../usage/usage-charges';
import { withEntitlement } from './entitlement';
import { setsFee, type Step } from './fees';
import { type Subscription, subscriptionEvent, subscriptions, withInternal } from './subscription';

export interface Change extends Step {
  /** The charges include all unbilled usage before this time. */
  usageUntilMs?: number;
}

/** The one place where a subscription changes, so that its invoice, entitlement, jobs, reports and webhooks follow. */
export async function commit(
  books: Books,
  before: Subscription | undefined,
  { subscription, charges, usageUntilMs }: Change,
): Promise<Subscription> {
  let after = await subscriptions.save(books, await withEntitlement(books, before, subscription));
  const { id, customerId, currency, status } = after;
  if (status === 'canceled') await books.unplan('end-period', after);
  else if (after.currentPeriodEnd !== before?.currentPeriodEnd)
    await books.plan('end-period', after, instantOf(after.currentPeriodEnd));
  await reportCancellation(books, after, before);
  if (!before || !isDeepStrictEqual(outward(after), outward(before))) {
    const deed = !before ? 'created' : status === 'canceled' ? 'canceled' : 'updated';
    await books.announce(`subscription.${deed}`, subscriptionEvent(after));
  }

  const setsRate = charges.some(setsFee);
  if (before && (setsRate || status === 'canceled')) await supersede(books, before);
  if (before && after.paymentMethod !== before.paymentMethod) await collectOverdue(books, customerId);
  if (usageUntilMs !== undefined) await markBilled(books, id, usageUntilMs);
  if (charges.length === 0) return after;
  const invoiceId = await bill(books, { customerId, subscriptionId: id, currency, charges });
  after = await subscriptions.get(books, id);
  const { billed } = after.internal;
  return setsRate && billed
    ? subscriptions.save(books, withInternal(after, { billed: { ...billed, invoiceId } }))
    : after;
}

/** In reports, lines that start together add up, and a cancellation spares one that starts with it. */
async function supersede(books: Books, { internal: { billed } }: Subscription): Promise<void> {
  const invoice = billed?.invoiceId ? await invoices.get(books, billed.invoiceId) : undefined;
  if (invoice?.periodStart === books.now)
    await saveInvoice(books, { ...invoice, internal: { ...invoice.internal, isSuperseded: true } });
}
