import { type Books, instantOf } from '../books/books';
import { type Invoice, invoices } from '../invoices/invoice';
import { commit } from './commit';
import { renewal } from './renewal';
import { type Subscription, subscriptions } from './subscription';

export const PAST_DUE_AFTER_FAILURES = 3;

/** Makes the subscription of an invoice past due, suspended or well again, by all its unpaid invoices. */
export async function reviewPaymentStatus(
  books: Books,
  { customerId, subscriptionId }: Invoice,
): Promise<void> {
  if (subscriptionId === null) return;
  const before = await subscriptions.get(books, subscriptionId);
  if (before.status === 'canceled' || before.status === 'trialing') return;
  const unpaid = await invoices.where(books, {
    customerId,
    subscriptionId,
    status: ['open', 'uncollectible'],
  });
  const suspended = unpaid.some(({ status }) => status === 'uncollectible');
  const isLate = unpaid.some(
    ({ internal }) => internal.failures >= PAST_DUE_AFTER_FAILURES || internal.isOverdue,
  );
  const subscription: Subscription = {
    ...before,
    suspended,
    status: suspended || isLate ? 'past_due' : 'active',
  };
  // The time without service is not billed: the next period starts now.
  const resumes =
    before.suspended &&
    !suspended &&
    !before.cancelAtPeriodEnd &&
    instantOf(before.currentPeriodEnd) <= books.nowMs;
  await commit(
    books,
    before,
    resumes ? await renewal(books, subscription, books.nowMs) : { subscription, charges: [] },
  );
}
