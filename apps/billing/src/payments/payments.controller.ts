import { Body, Controller, Get, Param, Post, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, Public, WorkspaceId } from '#platform/access';
import { Answers, Done, TakesFile } from '#platform/http';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { ListOf } from '../books/lists';
import { listPayments, Payment, shownPayment } from './payment';
import { PaymentsQuery, Resolution } from './payments.dto';
import { ProviderWebhooks } from './provider-webhooks';
import { resolvePayment } from './resolve-payment';

@ApiTags('Billing')
@Controller('api/v1')
export class PaymentsController {
  constructor(
    private readonly billing: Billing,
    private readonly webhooks: ProviderWebhooks,
  ) {}

  @Get('payments')
  @Action('billing.read')
  @Answers('List payments, failed ones included, newest first', ListOf(Payment))
  list(@WorkspaceId() workspaceId: string, @Query() query: PaymentsQuery) {
    return this.billing.read(workspaceId, (reading) => listPayments(reading, query));
  }

  @Get('payments/:id')
  @Action('billing.read')
  @Answers('Get a payment', Payment)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string) {
    return this.billing.read(workspaceId, (reading) => shownPayment(reading, id));
  }

  @PostOnce('payments/:id/resolve')
  @Action('billing_invoices.mark_paid')
  @Answers("Say what became of a pending payment, from the provider's own records", Payment)
  resolve(@TheCall() call: Call, @Param('id') id: string, @Body() resolution: Resolution) {
    return this.billing.perform(call, (books) => resolvePayment(books, id, resolution));
  }

  @Post('webhooks/:provider/:workspace')
  @Public()
  @TakesFile()
  @Answers("A provider's signed webhook. It only has the charge fetched again", Done)
  webhook(
    @Param('provider') provider: string,
    @Param('workspace') workspaceId: string,
    @Req() request: FastifyRequest,
  ) {
    return this.webhooks.receive(workspaceId, provider, request);
  }
}
