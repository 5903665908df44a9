import { Body, Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, invalidRequest } from '#platform/http';
import { exactly } from '../pricing';
import { Billing } from '../books/billing';
import type { Books, Reading } from '../books/books';
import { type Call, PostOnce, TheCall } from '../books/call';
import { ListOf, viewed } from '../books/lists';
import { existingCustomer } from '../customers/customer';
import { payNow, recordTransfer } from '../payments/attempts';
import { outcomeOfPayment, requirePaid } from '../payments/payment';
import { AnswersPdf, Printer } from '../printing/printer';
import { requireBillable, subtotalOf } from './amounts';
import { BillingInvoice, type Charge, type Invoice, invoices, invoiceView } from './invoice';
import { BillingInvoicesQuery, OneOffInvoice, PaymentOrder, ReceivedPayment } from './invoices.dto';
import { bill } from './issuing';
import { requireIdle, voidInvoice, writeOff } from './settling';

const shown = async (reading: Reading, id: string): Promise<BillingInvoice> =>
  invoiceView(await invoices.get(reading, id));

@ApiTags('Billing')
@Controller('api/v1/invoices')
export class InvoicesController {
  constructor(
    private readonly billing: Billing,
    private readonly printer: Printer,
  ) {}

  @Get()
  @Action('billing.read')
  @Answers('List invoices, newest first', ListOf(BillingInvoice))
  async list(@WorkspaceId() workspaceId: string, @Query() query: BillingInvoicesQuery) {
    return viewed(
      await this.billing.read(workspaceId, (reading) => invoices.list(reading, query)),
      invoiceView,
    );
  }

  @Get(':id')
  @Action('billing.read')
  @Answers('Get an invoice', BillingInvoice)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<BillingInvoice> {
    return this.billing.read(workspaceId, (reading) => shown(reading, id));
  }

  @Get(':id/pdf')
  @Action('billing.read')
  @AnswersPdf('An invoice as a PDF')
  pdf(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<StreamableFile> {
    return this.printer.download(workspaceId, 'invoice', id);
  }

  @Get(':id/receipt')
  @Action('billing.read')
  @AnswersPdf('The receipt of a paid invoice')
  receipt(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<StreamableFile> {
    return this.printer.download(workspaceId, 'receipt', id);
  }

  @PostOnce()
  @Action('billing_invoices.write')
  @Answers('Issue and charge an invoice outside any subscription', BillingInvoice, 201)
  create(
    @TheCall() call: Call,
    @Body() { customerId, currency, items }: OneOffInvoice,
  ): Promise<BillingInvoice> {
    if (items.length === 0) throw invalidRequest('items must not be empty');
    const work = async (books: Books): Promise<string> => {
      const customer = await existingCustomer(books, customerId);
      const charges = items.map((item) => oneTimeCharge(item, books.now));
      requireBillable(subtotalOf(charges), 'The subtotal');
      return bill(books, {
        customerId,
        subscriptionId: null,
        currency: currency ?? customer.currency ?? 'usd',
        charges,
      });
    };
    return this.billing.perform(call, work, shown);
  }

  @PostOnce(':id/pay')
  @Action('billing_invoices.write')
  @Answers(
    'Charge an unpaid invoice now. 402 if it is declined; still open if the provider takes its time',
    BillingInvoice,
  )
  async pay(
    @TheCall() call: Call,
    @Param('id') id: string,
    @Body() { paymentMethod }: PaymentOrder,
  ): Promise<BillingInvoice> {
    const work = async (books: Books) => payNow(books, await invoices.get(books, id), paymentMethod);
    return requirePaid(await this.billing.perform(call, work, outcomeOfPayment));
  }

  @PostOnce(':id/mark-paid')
  @Action('billing_invoices.mark_paid')
  @Answers('Record that the amount due has come by bank transfer', BillingInvoice)
  markPaid(@TheCall() call: Call, @Param('id') id: string, @Body() { reference }: ReceivedPayment) {
    return this.change(call, id, (books, invoice) => recordTransfer(books, invoice, reference ?? null));
  }

  @PostOnce(':id/void')
  @Action('billing_invoices.write')
  @Answers('Void an invoice that is not paid, or a credit that is not used', BillingInvoice)
  void(@TheCall() call: Call, @Param('id') id: string) {
    return this.change(call, id, voidInvoice);
  }

  @PostOnce(':id/mark-uncollectible')
  @Action('billing_invoices.write')
  @Answers('Write an open invoice off, which suspends its subscription', BillingInvoice)
  markUncollectible(@TheCall() call: Call, @Param('id') id: string) {
    return this.change(call, id, (books, invoice) => {
      requireIdle(invoice, ['open'], 'written off');
      return writeOff(books, invoice);
    });
  }

  @PostOnce(':id/finalize')
  @Action('billing_invoices.write')
  @Answers(
    "Try a draft's tax again. It stays a draft, with `taxError`, if that is still unknown",
    BillingInvoice,
  )
  finalize(@TheCall() call: Call, @Param('id') id: string) {
    return this.change(call, id, (books, invoice) => {
      requireIdle(invoice, ['draft'], 'finalized');
      return books.plan('finalize', invoice);
    });
  }

  private change(
    call: Call,
    id: string,
    work: (books: Books, invoice: Invoice) => Promise<void>,
  ): Promise<BillingInvoice> {
    return this.billing.perform(
      call,
      async (books) => work(books, await invoices.get(books, id)),
      (reading) => shown(reading, id),
    );
  }
}

function oneTimeCharge(
  { description, quantity = '1', unitAmount }: OneOffInvoice['items'][number],
  now: string,
): Charge {
  return {
    ...{
      type: 'one_time',
      description,
      quantity,
      unitAmount,
      amount: exactly(quantity).times(exactly(unitAmount)).round(),
    },
    ...{ discount: 0, couponName: null, planId: null, metricId: null },
    ...{ periodStart: now, periodEnd: now, recursUntil: null, periodAmount: null },
  };
}
