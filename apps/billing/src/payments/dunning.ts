import { DAY_MS } from '#domain/calendar';
import { type Books, instantOf, isoOf } from '../books/books';
import { type Invoice, invoiceEvent, invoices } from '../invoices/invoice';
import { asImported, saveInvoice, writeOff } from '../invoices/settling';
import { writeLetter } from '../letters/letter';
import { PAST_DUE_AFTER_FAILURES, reviewPaymentStatus } from '../subscriptions/payment-status';
import { startPayment } from './attempts';
import type { Payment } from './payment';
import { methodFor } from './payment-method';

/** After the first, second and third failure. The fourth is the last. */
const RETRY_DAYS = [1, 3, 7];

export const MISCONFIGURED = 'provider_misconfigured';
/** The customer can do nothing about these, so they are not dunned for them. */
const SELLERS_FAULTS = [MISCONFIGURED, 'amount_too_small', 'amount_too_precise'];

export async function noteFailure(books: Books, before: Invoice, payment: Payment): Promise<void> {
  const { failureCode, failureMessage, internal: attempt } = payment;
  if (SELLERS_FAULTS.includes(failureCode ?? '')) return waitForSeller(books, before, payment);

  const failures = before.internal.failures + Number(attempt.isScheduled);
  const retryDays = RETRY_DAYS[failures - 1];
  const planned = retryDays === undefined ? null : isoOf(books.nowMs + retryDays * DAY_MS);
  const nextPaymentAttempt = attempt.isScheduled ? planned : before.nextPaymentAttempt;
  const internal = {
    ...before.internal,
    failures,
    firstFailedAt: before.internal.firstFailedAt ?? books.now,
  };
  const invoice = await saveInvoice(books, { ...before, nextPaymentAttempt, internal });
  const isGivenUp = attempt.isScheduled && planned === null;
  const { attemptCount } = invoice;
  const status = isGivenUp ? 'uncollectible' : invoice.status;
  await books.publish([
    {
      type: 'invoice.payment_failed',
      data: { ...invoiceEvent(invoice), status, attemptCount, nextPaymentAttempt },
    },
    { type: 'failed_payment', data: asImported(books, invoice, 'failed') },
  ]);
  // A retry that fell due during this attempt has stood back for it.
  if (nextPaymentAttempt !== null)
    await books.plan('retry', invoice, Math.max(instantOf(nextPaymentAttempt), books.nowMs));
  if (!attempt.isScheduled) return;

  await writeLetter(books, invoice.customerId, {
    kind: 'failure',
    invoiceId: invoice.id,
    reason: failureMessage ?? '',
    nextPaymentAttempt,
  });
  if (isGivenUp) await writeOff(books, invoice);
  else if (failures === PAST_DUE_AFTER_FAILURES) await reviewPaymentStatus(books, invoice);
}

async function waitForSeller(
  books: Books,
  before: Invoice,
  { failureCode, failureMessage }: Payment,
): Promise<void> {
  const willRetry = failureCode === MISCONFIGURED && before.status === 'open';
  const nextPaymentAttempt = willRetry ? isoOf(books.nowMs + DAY_MS) : null;
  const internal = { ...before.internal, isSellerTold: true };
  const invoice = await invoices.save(books, { ...before, nextPaymentAttempt, internal });
  if (willRetry) await books.plan('retry', invoice, books.nowMs + DAY_MS);
  const next = willRetry
    ? 'It is tried again each day.'
    : 'It stays unpaid: credit it, void it or have it paid another way.';
  if (!before.internal.isSellerTold)
    await books.tellSeller(`The invoice ${invoice.number} cannot be charged`, `${failureMessage}\n\n${next}`);
}

/** Dunning's next attempt, or the day on which a bank transfer is due. */
export async function retryInvoice(books: Books, id: string): Promise<void> {
  const invoice = await invoices.get(books, id);
  const { status, internal, nextPaymentAttempt } = invoice;
  if (status !== 'open' || internal.pendingPaymentId !== null) return;
  if (nextPaymentAttempt !== null && instantOf(nextPaymentAttempt) > books.nowMs) return;
  if ((await methodFor(books, invoice))?.provider !== 'bank_transfer') return startPayment(books, invoice);
  if (internal.isOverdue) return;
  // Only a person knows whether a transfer has come, so it is never written off by itself.
  const overdue = await invoices.save(books, {
    ...invoice,
    nextPaymentAttempt: null,
    internal: { ...internal, isOverdue: true },
  });
  await writeLetter(books, invoice.customerId, { kind: 'overdue', invoiceId: id });
  await reviewPaymentStatus(books, overdue);
}
