import { Body, Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, ApiError, Field, REQUIRED } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { positiveAmount } from '../books/field-types';
import { InvoiceListQuery, ListOf, outward, viewed } from '../books/lists';
import { invoices } from '../invoices/invoice';
import { AnswersPdf, Printer } from '../printing/printer';
import { CreditNote, creditNotes, Refund, refunds } from './credit-note';
import { credit, type CreditOrder, startRefund } from './crediting';

class NewCredit implements CreditOrder {
  @Field(fieldTypes.identifier, 'The invoice to correct', REQUIRED) invoiceId!: string;
  @Field(positiveAmount, 'With tax, in minor units; all that is left by default') amount?: number;
  @Field(fieldTypes.text(500), 'Printed on the credit note') reason?: string;
}

@ApiTags('Billing')
@Controller('api/v1')
export class CreditsController {
  constructor(
    private readonly billing: Billing,
    private readonly printer: Printer,
  ) {}

  @Get('credit-notes')
  @Action('billing.read')
  @Answers('List credit notes, newest first', ListOf(CreditNote))
  list(@WorkspaceId() workspaceId: string, @Query() query: InvoiceListQuery) {
    return this.billing.read(workspaceId, (reading) => creditNotes.list(reading, query));
  }

  @Get('credit-notes/:id')
  @Action('billing.read')
  @Answers('Get a credit note', CreditNote)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<CreditNote> {
    return this.billing.read(workspaceId, (reading) => creditNotes.get(reading, id));
  }

  @Get('credit-notes/:id/pdf')
  @Action('billing.read')
  @AnswersPdf('A credit note as a PDF')
  pdf(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<StreamableFile> {
    return this.printer.download(workspaceId, 'credit-note', id);
  }

  @PostOnce('credit-notes')
  @Action('refunds.create')
  @Answers(
    "Lower what is due on an unpaid invoice, or credit the customer's balance from a paid one",
    CreditNote,
    201,
  )
  create(@TheCall() call: Call, @Body() order: NewCredit): Promise<CreditNote> {
    return this.billing.perform(call, async (books) =>
      credit(books, await invoices.get(books, order.invoiceId), order),
    );
  }

  @Get('refunds')
  @Action('billing.read')
  @Answers('List refunds, newest first', ListOf(Refund))
  async listRefunds(@WorkspaceId() workspaceId: string, @Query() query: InvoiceListQuery) {
    return viewed(await this.billing.read(workspaceId, (reading) => refunds.list(reading, query)), outward);
  }

  @PostOnce('refunds')
  @Action('refunds.create')
  @Answers(
    'Pay back part or all of a paid invoice, with a credit note. 402 if the provider refuses',
    Refund,
    201,
  )
  async refund(@TheCall() call: Call, @Body() order: NewCredit) {
    const refund = await this.billing.perform(
      call,
      async (books) => startRefund(books, await invoices.get(books, order.invoiceId), order),
      async (reading, id) => outward(await refunds.get(reading, id)),
    );
    if (refund.status === 'failed')
      throw new ApiError(402, 'refund_failed', `The refund failed: ${refund.failureMessage}`, {}, { refund });
    return refund;
  }
}
