import { randomUUID } from 'node:crypto';
import { ApiError, conflict } from '#platform/http';
import { formatMoney } from '#domain/money';
import { shareOf } from '../pricing';
import { randomId } from '#platform/secrets';
import type { Books } from '../books/books';
import { addToBalance } from '../customers/customer';
import { type Invoice, invoices } from '../invoices/invoice';
import { beingRefunded, creditByCharge, plusEach, returnedByProration } from '../invoices/reversals';
import { markPaid, requireIdle, saveInvoice, UNPAID } from '../invoices/settling';
import { writeLetter } from '../letters/letter';
import { payments } from '../payments/payment';
import { reportRefund } from '../as-records/invoice-lines';
import { nextNumber } from '../settings/settings';
import { type CreditNote, creditNotes, refunds } from './credit-note';

export interface CreditOrder {
  /** All that is left by default. */
  amount?: number;
  reason?: string;
}

/** Off what is due on an unpaid invoice, and to the customer's balance from a paid one. */
export async function credit(
  books: Books,
  invoice: Invoice,
  { amount, reason }: CreditOrder,
): Promise<CreditNote> {
  requireIdle(invoice, ['paid', ...UNPAID], 'credited');
  const isPaid = invoice.status === 'paid';
  const left = Math.min(await notGivenBack(books, invoice), isPaid ? Infinity : invoice.amountDue);
  return issueCreditNote(
    books,
    invoice,
    within(left, amount, invoice, 'credited'),
    reason ?? null,
    isPaid ? 'balance' : 'amount_due',
  );
}

/** Returns the refund's id. Its credit note follows once the provider has paid. */
export async function startRefund(
  books: Books,
  invoice: Invoice,
  { amount, reason }: CreditOrder,
): Promise<string> {
  requireIdle(invoice, ['paid'], 'refunded');
  const { id: invoiceId, customerId, currency } = invoice;
  const [payment] = await payments.where(books, { customerId, invoiceId, status: 'succeeded' });
  if (!payment)
    throw conflict('No payment was taken for this invoice. A credit note returns its amount to the balance.');
  const stillHeld = invoice.amountPaid - invoice.amountRefunded - (await beingRefunded(books, invoice));
  const refund = await refunds.save(books, {
    ...{ id: randomUUID(), invoiceId, customerId, paymentId: payment.id, currency, reason: reason ?? null },
    amount: within(Math.min(stillHeld, await notGivenBack(books, invoice)), amount, invoice, 'refunded'),
    ...{
      status: 'pending',
      providerRefundId: null,
      creditNoteId: null,
      failureMessage: null,
      createdAt: books.now,
    },
    internal: { firstTriedAtMs: null },
  });
  await books.plan('refund', refund);
  return refund.id;
}

export async function issueCreditNote(
  books: Books,
  before: Invoice,
  amount: number,
  reason: string | null,
  settlement: CreditNote['settlement'],
): Promise<CreditNote> {
  const { id: invoiceId, customerId, currency, internal } = before;
  const amountCredited = before.amountCredited + amount;
  // From the running total, so that crediting it all in parts returns exactly the tax.
  const creditedTax = shareOf(before.tax, amountCredited, before.total);
  const tax = creditedTax - internal.creditedTax;
  const number = await nextNumber(books.tx, 'credit_note', 'CN-');
  const note = await creditNotes.save(books, {
    id: randomId('cn'),
    number,
    invoiceId,
    customerId,
    amount,
    tax,
    currency,
    reason,
    settlement,
    createdAt: books.now,
  });
  const parts = creditByCharge(before, amount - tax);
  const invoice = {
    ...before,
    amountCredited,
    internal: { ...internal, creditedTax, credited: plusEach(internal.credited, parts) },
  };

  if (settlement === 'amount_due') {
    const waived = { nets: plusEach(internal.waived.nets, parts), tax: internal.waived.tax + tax };
    const lowered = {
      ...invoice,
      amountDue: invoice.amountDue - amount,
      internal: { ...invoice.internal, waived },
    };
    await (lowered.amountDue === 0 ? markPaid : saveInvoice)(books, lowered);
  } else {
    if (settlement === 'balance') await addToBalance(books, customerId, currency, amount);
    await invoices.save(books, {
      ...invoice,
      amountRefunded: invoice.amountRefunded + (settlement === 'refund' ? amount : 0),
    });
    reportRefund(books, invoice, note, parts);
  }
  await writeLetter(books, customerId, { kind: 'credit-note', creditNoteId: note.id });
  return note;
}

/** By credit notes, by refunds under way, or as unused time on a later invoice. */
async function notGivenBack(books: Books, invoice: Invoice): Promise<number> {
  const returned = (await returnedByProration(books, invoice)).amount + (await beingRefunded(books, invoice));
  return invoice.total - invoice.amountCredited - returned;
}

function within(left: number, asked: number | undefined, { currency }: Invoice, deed: string): number {
  if (left > 0 && (asked ?? left) <= left) return asked ?? left;
  throw new ApiError(
    409,
    'amount_too_large',
    `Only ${formatMoney(Math.max(left, 0), currency)} of this invoice can still be ${deed}`,
  );
}
