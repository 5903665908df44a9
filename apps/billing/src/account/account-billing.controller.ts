import { Body, Controller, Delete, Get, Param, Post, Query, Req, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, Provenance, WorkspaceId } from '#platform/access';
import { Answers, conflict, Done, done } from '#platform/http';
import { checkTaxId } from '../tax';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { ListOf, ListQuery, outward } from '../books/lists';
import { BillingPlan } from '../catalogue/catalogue';
import { updateCustomer } from '../customers/changes';
import { BillingCustomer, customers } from '../customers/customer';
import { BillingInvoice, invoices, invoiceView } from '../invoices/invoice';
import { UNPAID } from '../invoices/settling';
import { Taxes } from '../invoices/taxes';
import { payNow } from '../payments/attempts';
import { ProviderToken } from '../payments/method.dto';
import { outcomeOfPayment, requirePaid } from '../payments/payment';
import { methodOf, PaymentMethod, removeMethod } from '../payments/payment-method';
import { Providers } from '../payments/providers';
import { openPortalSession, PortalLink } from '../portal/portal-session';
import { addOwnMethod, ownPlanChange, requireNothingUnpaid } from '../portal/self-service';
import { AnswersPdf, Printer } from '../printing/printer';
import { PartyFields } from '../settings/party.dto';
import { amend, cancel } from '../subscriptions/changes';
import { InvoicePreview, Previews } from '../subscriptions/previews';
import { startSubscription } from '../subscriptions/start';
import { Subscription } from '../subscriptions/subscription';
import { shownSubscription } from '../subscriptions/subscriptions.controller';
import { Farewell, PlanChoice, VatCheck, VatQuery } from './account-billing.dto';
import {
  chosenPlan,
  OwnAccount,
  ownSubscription,
  plansForWorkspaces,
  requireOwnSubscription,
} from './own-account';

/** The workspace as a customer of the operator. GET /account/billing itself is the gateway's, since it tells the MRR. */
@ApiTags('Account')
@Controller('account/billing')
export class AccountBillingController {
  constructor(
    private readonly account: OwnAccount,
    private readonly providers: Providers,
    private readonly previews: Previews,
    private readonly taxes: Taxes,
    private readonly billing: Billing,
    private readonly printer: Printer,
    private readonly provenance: Provenance,
  ) {}

  @Get('plans')
  @Action('account_billing.read')
  @Answers('The plans that the operator offers', ListOf(BillingPlan))
  async plans() {
    return { data: await this.account.read(plansForWorkspaces), nextCursor: null };
  }

  @Get('invoices')
  @Action('account_billing.read')
  @Answers("The workspace's own invoices, newest first", ListOf(BillingInvoice))
  async invoices(@WorkspaceId() customerId: string, @Query() query: ListQuery) {
    const own = { ...query, customerId, status: ['paid', 'void', ...UNPAID] };
    const { data, nextCursor } = await this.account.read((reading) => invoices.list(reading, own));
    return { data: data.map(invoiceView), nextCursor };
  }

  @Get('invoices/:id/pdf')
  @Action('account_billing.read')
  @AnswersPdf('One of them as a PDF')
  async pdf(@WorkspaceId() customerId: string, @Param('id') id: string): Promise<StreamableFile> {
    return this.printer.download(await this.account.sellerId(), 'invoice', id, customerId);
  }

  @PostOnce('invoices/:id/pay')
  @Action('account_billing.write')
  @Answers('Pay one of them now. 402 if it is declined', BillingInvoice)
  async pay(@TheCall() call: Call, @Param('id') id: string): Promise<BillingInvoice> {
    const outcome = await this.account.perform(
      call,
      async (books, customerId) => payNow(books, await invoices.get(books, id, customerId), undefined),
      outcomeOfPayment,
    );
    return requirePaid(outcome);
  }

  @Get('check-vat')
  @Action('account_billing.read')
  @Answers('Check the form of a VAT id', VatCheck)
  checkVat(@Query() { country, vat_number }: VatQuery): VatCheck {
    const { isValid, normalised } = checkTaxId(country, vat_number);
    return { valid: isValid, vat_number: normalised };
  }

  @Get('portal')
  @Action('account_billing.write')
  @Answers("A link to the workspace's own billing portal, for an hour", PortalLink)
  portal(@WorkspaceId() workspaceId: string, @Req() request: FastifyRequest): Promise<PortalLink> {
    const base = this.provenance.publicUrl(request) ?? '';
    return this.account.perform({ workspaceId, once: null }, (books, customerId) =>
      openPortalSession(books, base, { customerId }),
    );
  }

  @Post('setup')
  @Action('account_billing.write')
  @Answers('The same link, on which a card is saved', PortalLink)
  setup(@WorkspaceId() workspaceId: string, @Req() request: FastifyRequest): Promise<PortalLink> {
    return this.portal(workspaceId, request);
  }

  @PostOnce('address')
  @Action('account_billing.write')
  @Answers("Change the workspace's billing details", BillingCustomer)
  async address(@TheCall() call: Call, @Body() change: PartyFields) {
    await this.taxes.requireKnown(await this.account.sellerId(), call.workspaceId, change);
    return this.account.perform(call, async (books, customerId) =>
      outward(await updateCustomer(books, customerId, change)),
    );
  }

  @PostOnce('cards')
  @Action('account_billing.write')
  @Answers("Add a payment method by its provider's token, as the default", PaymentMethod, 201)
  async addCard(@TheCall() call: Call, @Body() { provider, token }: ProviderToken): Promise<PaymentMethod> {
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

  @Delete('cards/:id')
  @Action('account_billing.write')
  @Answers('Remove a payment method', Done)
  removeCard(@TheCall() call: Call, @Param('id') id: string): Promise<Done> {
    return this.account.perform(call, async (books, customerId) => {
      await removeMethod(books, await methodOf(books, customerId, id));
      return done('The payment method is removed');
    });
  }

  @PostOnce('subscribe')
  @Action('account_billing.write')
  @Answers('Subscribe to a plan, whose package then sets the quotas', Subscription, 201)
  async subscribe(@TheCall() call: Call, @Body() { plan }: PlanChoice) {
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

  @Post('preview-change')
  @Action('account_billing.write', { isLogged: false })
  @Answers('The invoice that a change of plan would bring now', InvoicePreview)
  async previewChange(
    @WorkspaceId() customerId: string,
    @Body() { plan }: PlanChoice,
  ): Promise<InvoicePreview> {
    const { id, change } = await this.account.read(async (reading) => {
      const own = await requireOwnSubscription(reading, customerId);
      return { id: own.id, change: await ownPlanChange(reading, own, await chosenPlan(reading, plan)) };
    });
    return this.previews.ofChange(await this.account.sellerId(), id, change);
  }

  @PostOnce('change-plan')
  @Action('account_billing.write')
  @Answers('Move to another plan now, prorated', Subscription)
  changePlan(@TheCall() call: Call, @Body() { plan }: PlanChoice) {
    return this.account.changeSubscription(call, async (books, own) =>
      amend(books, own, await ownPlanChange(books, own, await chosenPlan(books, plan))),
    );
  }

  @PostOnce('cancel')
  @Action('account_billing.write')
  @Answers("Cancel at the period's end, after which the workspace has the package free", Subscription)
  cancel(@TheCall() call: Call, @Body() { reason }: Farewell) {
    return this.account.changeSubscription(call, (books, own) =>
      cancel(books, own, { atPeriodEnd: true, reason }),
    );
  }

  @PostOnce('undo-cancellation')
  @Action('account_billing.write')
  @Answers('Let the subscription renew after all', Subscription)
  undoCancellation(@TheCall() call: Call) {
    return this.account.changeSubscription(call, (books, own) =>
      amend(books, own, { cancelAtPeriodEnd: false }),
    );
  }
}
