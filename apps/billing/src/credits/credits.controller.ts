import { Body, Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { InvoiceListQuery, ListOf } from '../books/lists';
import { AnswersPdf, Printer } from '../printing/printer';
import { CreditNote, creditNotes, listRefunds, Refund } from './credit-note';
import { NewCredit } from './credits.dto';
import { creditInvoice, refundInvoice } from './orders';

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
    return this.billing.perform(call, (books) => creditInvoice(books, order));
  }

  @Get('refunds')
  @Action('billing.read')
  @Answers('List refunds, newest first', ListOf(Refund))
  listRefunds(@WorkspaceId() workspaceId: string, @Query() query: InvoiceListQuery) {
    return this.billing.read(workspaceId, (reading) => listRefunds(reading, query));
  }

  @PostOnce('refunds')
  @Action('refunds.create')
  @Answers(
    'Pay back part or all of a paid invoice, with a credit note. 402 if the provider refuses',
    Refund,
    201,
  )
  refund(@TheCall() call: Call, @Body() order: NewCredit) {
    return refundInvoice(this.billing, call, order);
  }
}
