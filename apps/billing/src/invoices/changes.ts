// What people do to an invoice.
import type { Billing } from '../books/billing';
import type { Books } from '../books/books';
import type { Call } from '../books/call';
import { payNow } from '../payments/attempts';
import { outcomeOfPayment, requirePaid } from '../payments/payment';
import { type BillingInvoice, type Invoice, invoices, shownInvoice } from './invoice';
import { requireIdle, writeOff } from './settling';

export function changeInvoice(
  billing: Billing,
  call: Call,
  id: string,
  work: (books: Books, invoice: Invoice) => Promise<void>,
): Promise<BillingInvoice> {
  return billing.perform(
    call,
    async (books) => work(books, await invoices.get(books, id)),
    (reading) => shownInvoice(reading, id),
  );
}

export async function payInvoice(
  billing: Billing,
  call: Call,
  id: string,
  paymentMethod?: string,
): Promise<BillingInvoice> {
  const work = async (books: Books) => payNow(books, await invoices.get(books, id), paymentMethod);
  return requirePaid(await billing.perform(call, work, outcomeOfPayment));
}

export function writeOffOpen(books: Books, invoice: Invoice): Promise<void> {
  requireIdle(invoice, ['open'], 'written off');
  return writeOff(books, invoice);
}

export function finalizeDraft(books: Books, invoice: Invoice): Promise<void> {
  requireIdle(invoice, ['draft'], 'finalized');
  return books.plan('finalize', invoice);
}
