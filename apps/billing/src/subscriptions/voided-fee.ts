import type { Books } from '../books/books';
import { type Invoice, invoices } from '../invoices/invoice';
import { saveInvoice } from '../invoices/settling';
import { subscriptions, withInternal } from './subscription';

/** The plan stays as it is, but what counts as billed for the period is again what did before this invoice. */
export async function forgetVoidedFee(books: Books, { id, subscriptionId, charges }: Invoice): Promise<void> {
  if (subscriptionId === null) return;
  const subscription = await subscriptions.get(books, subscriptionId);
  if (subscription.internal.billed?.invoiceId !== id) return;
  const reversal = charges.find(({ reverses }) => reverses)?.reverses;
  const keptPeriod = charges.every(({ type }) => type === 'proration');
  await subscriptions.save(
    books,
    withInternal(subscription, { billed: (keptPeriod && reversal?.rate) || null }),
  );
  if (!reversal || subscription.status === 'canceled') return;
  const earlier = await invoices.get(books, reversal.invoiceId);
  if (earlier.internal.isSuperseded)
    await saveInvoice(books, { ...earlier, internal: { ...earlier.internal, isSuperseded: false } });
}
