// A payment is stored before any provider hears of it, and its outcome is applied in one place.
import { randomUUID } from 'node:crypto';
import { conflict } from '#platform/http';
import type { ChargeResult } from '../payment-providers';
import { type Books, instantOf } from '../books/books';
import { type Invoice, invoices } from '../invoices/invoice';
import { markPaid, requireIdle, UNPAID } from '../invoices/settling';
import { writeLetter } from '../letters/letter';
import { noteFailure } from './dunning';
import { type Payment, payments } from './payment';
import { type Method, methodFor, methodOf } from './payment-method';

const NO_METHOD = { code: 'no_payment_method', message: 'The customer has no payment method' };

/** One of dunning's own attempts. A bank transfer is waited for instead. */
export async function startPayment(books: Books, invoice: Invoice): Promise<void> {
  const method = await methodFor(books, invoice);
  if (method?.provider === 'bank_transfer')
    return books.plan('retry', invoice, Math.max(instantOf(invoice.dueDate ?? books.now), books.nowMs));
  const payment = await open(books, invoice, method, true);
  if (method) await books.plan('charge', payment);
  else await applyResult(books, payment, { status: 'declined', chargeId: null, ...NO_METHOD });
}

/** An attempt that someone asks for. Returns the payment's id. */
export async function payNow(books: Books, invoice: Invoice, methodId: string | undefined): Promise<string> {
  requireIdle(invoice, UNPAID, 'paid');
  const method =
    methodId === undefined
      ? await methodFor(books, invoice)
      : await methodOf(books, invoice.customerId, methodId);
  if (!method) throw conflict(NO_METHOD.message);
  if (method.provider === 'bank_transfer')
    throw conflict(
      'A bank transfer cannot be charged. Once it has come, the seller marks the invoice as paid (mark-paid).',
    );
  const payment = await open(books, invoice, method, false);
  await books.plan('charge', payment);
  return payment.id;
}

export async function recordTransfer(
  books: Books,
  invoice: Invoice,
  reference: string | null,
): Promise<void> {
  requireIdle(invoice, UNPAID, 'marked as paid');
  const payment: Payment = { ...(await open(books, invoice, undefined, false)), provider: 'bank_transfer' };
  await applyResult(books, payment, { status: 'succeeded', chargeId: reference ?? payment.id, fee: null });
}

async function open(
  books: Books,
  invoice: Invoice,
  method: Method | undefined,
  isScheduled: boolean,
): Promise<Payment> {
  const { id: invoiceId, customerId, amountDue: amount, currency } = invoice;
  const instrument = method
    ? { provider: method.provider, token: method.token, details: method.details }
    : null;
  const payment = await payments.save(books, {
    ...{ id: randomUUID(), invoiceId, customerId, amount, currency, status: 'pending' },
    ...{
      provider: method?.provider ?? null,
      paymentMethodId: method?.id ?? null,
      chargeId: null,
      payUrl: null,
    },
    ...{ failureCode: null, failureMessage: null, createdAt: books.now, settledAt: null },
    internal: { instrument, isScheduled, firstTriedAtMs: null },
  });
  const internal = { ...invoice.internal, pendingPaymentId: payment.id };
  await invoices.save(books, { ...invoice, attemptCount: invoice.attemptCount + 1, internal });
  return payment;
}

export async function applyResult(books: Books, before: Payment, result: ChargeResult): Promise<void> {
  if (result.status === 'pending') {
    const payment = await payments.save(books, {
      ...before,
      chargeId: result.chargeId,
      payUrl: result.payUrl ?? before.payUrl,
    });
    if (payment.payUrl !== null && before.payUrl === null)
      await writeLetter(books, payment.customerId, {
        kind: 'pay-here',
        invoiceId: payment.invoiceId,
        payUrl: payment.payUrl,
      });
    // In case the provider's webhook never comes.
    return books.planAnotherLook('charge', payment);
  }

  const failure = result.status === 'declined' && {
    failureCode: result.code,
    failureMessage: result.message,
  };
  const status = failure ? 'failed' : 'succeeded';
  const chargeId = result.chargeId ?? before.chargeId;
  const payment = await payments.save(books, {
    ...before,
    status,
    chargeId,
    ...failure,
    payUrl: null,
    settledAt: books.now,
  });
  const { id: paymentId, invoiceId, customerId, amount, currency, provider, failureCode } = payment;
  await books.announce(`payment.${status}`, {
    paymentId,
    invoiceId,
    customerId,
    status,
    amount,
    currency,
    provider,
    failureCode,
  });

  const stored = await invoices.get(books, invoiceId);
  const invoice = { ...stored, internal: { ...stored.internal, pendingPaymentId: null } };
  if (result.status === 'declined') return noteFailure(books, invoice, payment);
  const details = payment.internal.instrument?.details;
  const paidWith = details?.card?.brand ?? details?.type ?? 'bank_transfer';
  await markPaid(books, {
    ...invoice,
    amountPaid: amount,
    internal: { ...invoice.internal, fee: result.fee ?? 0, paidWith },
  });
  await writeLetter(books, customerId, { kind: 'receipt', invoiceId });
}
