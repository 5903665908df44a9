import { Injectable } from '@nestjs/common';
import type { DueJob } from '#platform/jobs';
import { type ChargeRequest, type ChargeResult, ProviderMisconfigured } from '../payment-providers';
import { Billing } from '../books/billing';
import type { Books } from '../books/books';
import { customers } from '../customers/customer';
import { invoices } from '../invoices/invoice';
import type { BillingSettings } from '../settings/settings';
import { applyResult } from './attempts';
import { MISCONFIGURED } from './dunning';
import { type Payment, payments } from './payment';
import type { ProviderName } from './payment-method';
import { Providers } from './providers';
import { retryOrMakeWay } from './stalls';

interface Errand {
  payment: Payment;
  settings: BillingSettings;
  provider: ProviderName;
  request: ChargeRequest;
  /** Set once the provider has taken the charge on. */
  chargeId: string | null;
}

/**
 * Takes a pending payment to its provider. An unknown outcome throws, and the job comes back with the same
 * reference, by which the provider knows the repeat.
 */
@Injectable()
export class Collector {
  constructor(
    private readonly billing: Billing,
    private readonly providers: Providers,
  ) {}

  async charge(job: DueJob): Promise<void> {
    const errand = await this.billing.atItsTime(job, (books) => setOut(books, job.subject));
    if (!errand) return;
    const result = await this.ask(job.workspaceId, errand).catch((error: unknown) =>
      retryOrMakeWay(this.billing, job, 'charge', errand.payment, error),
    );
    if (!result) return;
    await this.billing.atItsTime(job, async (books) => {
      const payment = await payments.get(books, job.subject);
      if (payment.status === 'pending') await applyResult(books, payment, result);
    });
  }

  private async ask(
    workspaceId: string,
    { settings, provider, request, chargeId }: Errand,
  ): Promise<ChargeResult> {
    try {
      const opened = await this.providers.open(workspaceId, provider, settings);
      return await (chargeId === null ? opened.charge(request) : opened.checkCharge(chargeId));
    } catch (error) {
      // After an earlier call, only the provider can say that nothing was taken.
      if (!(error instanceof ProviderMisconfigured) || request.isRepeat) throw error;
      return { status: 'declined', chargeId: null, code: MISCONFIGURED, message: error.message };
    }
  }
}

/** Commits that the provider may hear of the payment, before it does. */
async function setOut(books: Books, id: string): Promise<Errand | null> {
  const payment = await payments.get(books, id);
  const { status, internal, amount, currency, chargeId } = payment;
  if (status !== 'pending' || !internal.instrument) return null;
  const isRepeat = internal.firstTriedAtMs !== null;
  const firstTriedAtMs = internal.firstTriedAtMs ?? Date.now();
  if (!isRepeat) await payments.save(books, { ...payment, internal: { ...internal, firstTriedAtMs } });
  // As on the invoice, since a repeat must send the same words.
  const { number, buyer, customerId } = await invoices.get(books, payment.invoiceId);
  const { name, email } = buyer ?? (await customers.get(books, customerId));
  const { provider, token, details: method } = internal.instrument;
  const what = { amount, currency, description: `Invoice ${number}`, payer: { id: customerId, name, email } };
  return {
    payment,
    settings: books.settings,
    provider,
    chargeId,
    request: { reference: id, isRepeat, firstTriedAtMs, token, method, ...what },
  };
}
