// Credits and refunds that a seller asks for.
import { ApiError } from '#platform/http';
import type { Billing } from '../books/billing';
import type { Books } from '../books/books';
import type { Call } from '../books/call';
import { invoices } from '../invoices/invoice';
import { type CreditNote, shownRefund } from './credit-note';
import { credit, startRefund } from './crediting';
import type { NewCredit } from './credits.dto';

export async function creditInvoice(books: Books, order: NewCredit): Promise<CreditNote> {
  return credit(books, await invoices.get(books, order.invoiceId), order);
}

export async function refundInvoice(billing: Billing, call: Call, order: NewCredit) {
  const refund = await billing.perform(
    call,
    async (books) => startRefund(books, await invoices.get(books, order.invoiceId), order),
    shownRefund,
  );
  if (refund.status === 'failed')
    throw new ApiError(402, 'refund_failed', `The refund failed: ${refund.failureMessage}`, {}, { refund });
  return refund;
}
