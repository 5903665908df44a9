import { Amount, ApiError, Choice, Instant, NULLABLE, Text } from '#platform/http';
import type { Reading } from '../books/books';
import { Collection } from '../books/collection';
import { type ListQuery, outward, viewed } from '../books/lists';
import { type BillingInvoice, invoices, invoiceView } from '../invoices/invoice';
import { type Instrument, PROVIDER_NAMES, type ProviderName } from './payment-method';

export const PAYMENT_STATUSES = ['pending', 'succeeded', 'failed'] as const;

export class Payment {
  @Text("The payment's id, which the provider gets as its reference") id!: string;
  @Text('What it pays') invoiceId!: string;
  @Text('Who pays') customerId!: string;
  @Amount('What was asked for') amount!: number;
  @Text('Of the amount') currency!: string;
  @Choice(PAYMENT_STATUSES, '`pending` also while the provider cannot be reached')
  status!: (typeof PAYMENT_STATUSES)[number];
  @Choice(PROVIDER_NAMES, 'Null if there was no method to charge', NULLABLE) provider!: ProviderName | null;
  @Text('What was charged', NULLABLE) paymentMethodId!: string | null;
  @Text("The provider's id, or a transfer's reference", NULLABLE) chargeId!: string | null;
  @Text('Where the payer must go to finish it', NULLABLE) payUrl!: string | null;
  @Text('Why it failed, for programs', NULLABLE) failureCode!: string | null;
  @Text('Why it failed', NULLABLE) failureMessage!: string | null;
  @Instant('When it began') createdAt!: string;
  @Instant('When it succeeded or failed', NULLABLE) settledAt!: string | null;
  internal!: {
    /** A copy, since the method may be removed while the charge is under way. */
    instrument: Instrument | null;
    /** One of dunning's own attempts. */
    isScheduled: boolean;
    /** Real time. Once it is set, the provider may have the charge. */
    firstTriedAtMs: number | null;
  };
}

export const payments = new Collection<Payment>('billing_payments', 'payment');

export interface PaymentOutcome {
  invoice: BillingInvoice;
  failure: { code: string | null; message: string | null } | null;
}

export async function outcomeOfPayment(reading: Reading, paymentId: string): Promise<PaymentOutcome> {
  const {
    invoiceId,
    status,
    failureCode: code,
    failureMessage: message,
  } = await payments.get(reading, paymentId);
  return {
    invoice: invoiceView(await invoices.get(reading, invoiceId)),
    failure: status === 'failed' ? { code, message } : null,
  };
}

export function requirePaid({ invoice, failure }: PaymentOutcome): BillingInvoice {
  if (!failure) return invoice;
  throw new ApiError(
    402,
    'payment_failed',
    `The payment failed: ${failure.message}`,
    {},
    { declineCode: failure.code, invoice },
  );
}

export async function shownPayment(reading: Reading, id: string) {
  return outward(await payments.get(reading, id));
}

export async function listPayments(reading: Reading, query: ListQuery) {
  return viewed(await payments.list(reading, query), outward);
}
