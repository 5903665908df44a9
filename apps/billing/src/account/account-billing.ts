import { Injectable, type StreamableFile } from '@nestjs/common';
import { conflict, type Done, done } from '#platform/http';
import { Billing } from '../books/billing';
import type { Call } from '../books/call';
import { type ListQuery, outward } from '../books/lists';
import { updateCustomer } from '../customers/changes';
import { customers } from '../customers/customer';
import { type BillingInvoice, invoices, listInvoices } from '../invoices/invoice';
import { UNPAID } from '../invoices/settling';
import { Taxes } from '../invoices/taxes';
import { payNow } from '../payments/attempts';
import type { ProviderToken } from '../payments/method.dto';
import { outcomeOfPayment, requirePaid } from '../payments/payment';
import { methodOf, type PaymentMethod, removeMethod } from '../payments/payment-method';
import { Providers } from '../payments/providers';
import { openPortalSession, type PortalLink } from '../portal/portal-session';
import { addOwnMethod, ownPlanChange, requireNothingUnpaid } from '../portal/self-service';
import { Printer } from '../printing/printer';
import type { PartyFields } from '../settings/party.dto';
import { amend, cancel } from '../subscriptions/changes';
import { type InvoicePreview, Previews } from '../subscriptions/previews';
import { startSubscription } from '../subscriptions/start';
import { shownSubscription } from '../subscriptions/subscription';
import { checkTaxId } from '../tax';
import type { Farewell, PlanChoice, VatCheck } from './account-billing.dto';
import {
  chosenPlan,
  OwnAccount,
  ownSubscription,
  plansForWorkspaces,
  requireOwnSubscription,
} from './own-account';

/** What a workspace can see and do as a customer of the operator. */
@Injectable()
export class AccountBilling {
  constructor(
    private readonly account: OwnAccount,
    private readonly providers: Providers,
    private readonly previews: Previews,
    private readonly taxes: Taxes,
    private readonly billing: Billing,
    private readonly printer: Printer,
  ) {}

  async plans() {
    return { data: await this.account.read(plansForWorkspaces), nextCursor: null };
  }

  invoices(customerId: string, query: ListQuery) {
    const own = { ...query, customerId, status: ['paid', 'void', ...UNPAID] };
    return this.account.read((reading) => listInvoices(reading, own));
  }

  async pdf(customerId: string, id: string): Promise<StreamableFile> {
    return this.printer.download(await this.account.sellerId(), 'invoice', id, customerId);
  }

  async pay(call: Call, id: string): Promise<BillingInvoice> {
    const outcome = await this.account.perform(
      call,
      async (books, customerId) => payNow(books, await invoices.get(books, id, customerId), undefined),
      outcomeOfPayment,
    );
    return requirePaid(outcome);
  }

  portalLink(workspaceId: string, publicUrl: string): Promise<PortalLink> {
    return this.account.perform({ workspaceId, once: null }, (books, customerId) =>
      openPortalSession(books, publicUrl, { customerId }),
    );
  }

  async changeAddress(call: Call, change: PartyFields) {
    await this.taxes.requireKnown(await this.account.sellerId(), call.workspaceId, change);
    return this.account.perform(call, async (books, customerId) =>
      outward(await updateCustomer(books, customerId, change)),
    );
  }

  async addCard(call: Call, { provider, token }: ProviderToken): Promise<PaymentMethod> {
    const sellerId = await this.account.sellerId();
    const earlier = await this.billing.earlierOutcome<PaymentMethod>({ ...call, workspaceId: sellerId });
    if (earlier) return earlier;
    const { payer, settings } = await this.account.perform(
      { ...call, once: null },
      async (books, customerId) => ({
        payer: await customers.get(books, customerId),
        settings: books.settings,
      }),
    );
    const instrument = await this.providers.register(
      sellerId,
      await this.providers.requireOffered(sellerId, settings, provider),
      token,
      payer,
    );
    return this.account.perform(call, (books, customerId) => addOwnMethod(books, customerId, instrument));
  }

  removeCard(call: Call, id: string): Promise<Done> {
    return this.account.perform(call, async (books, customerId) => {
      await removeMethod(books, await methodOf(books, customerId, id));
      return done('The payment method is removed');
    });
  }

  async subscribe(call: Call, { plan }: PlanChoice) {
    await this.taxes.requireKnown(await this.account.sellerId(), call.workspaceId);
    return this.account.perform(
      call,
      async (books, customerId) => {
        if (await ownSubscription(books, customerId))
          throw conflict('The workspace has a subscription already. Use change-plan.');
        await requireNothingUnpaid(books, customerId);
        return startSubscription(books, { customerId, planId: (await chosenPlan(books, plan)).id });
      },
      shownSubscription,
    );
  }

  async previewChange(customerId: string, { plan }: PlanChoice): Promise<InvoicePreview> {
    const { id, change } = await this.account.read(async (reading) => {
      const own = await requireOwnSubscription(reading, customerId);
      return { id: own.id, change: await ownPlanChange(reading, own, await chosenPlan(reading, plan)) };
    });
    return this.previews.ofChange(await this.account.sellerId(), id, change);
  }

  changePlan(call: Call, { plan }: PlanChoice) {
    return this.account.changeSubscription(call, async (books, own) =>
      amend(books, own, await ownPlanChange(books, own, await chosenPlan(books, plan))),
    );
  }

  cancel(call: Call, { reason }: Farewell) {
    return this.account.changeSubscription(call, (books, own) =>
      cancel(books, own, { atPeriodEnd: true, reason }),
    );
  }

  undoCancellation(call: Call) {
    return this.account.changeSubscription(call, (books, own) =>
      amend(books, own, { cancelAtPeriodEnd: false }),
    );
  }
}

export function vatCheckOf(country: string, vatNumber: string): VatCheck {
  const { isValid, normalised } = checkTaxId(country, vatNumber);
  return { valid: isValid, vat_number: normalised };
}
