import { Body, Controller, Get, Param, Post, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, isUuid, Public, WorkspaceId } from '#platform/access';
import {
  Answers,
  ApiError,
  conflict,
  Done,
  done,
  Field,
  invalidRequest,
  REQUIRED,
  TakesFile,
} from '#platform/http';
import { type ChargeNotice, REMOTE_PROVIDERS, WebhookRefused } from '../payment-providers';
import { fieldTypes } from '#domain/records';
import { Billing } from '../books/billing';
import type { Books } from '../books/books';
import { type Call, PostOnce, TheCall } from '../books/call';
import { InvoiceListQuery, ListOf, outward, viewed } from '../books/lists';
import { applyResult } from './attempts';
import { Payment, PAYMENT_STATUSES, payments } from './payment';
import { Providers } from './providers';

const MAX_WEBHOOK_BYTES = 2 ** 20;

class PaymentsQuery extends InvoiceListQuery {
  @Field(fieldTypes.oneOf(PAYMENT_STATUSES), 'Only this status') status?: string;
}

class Resolution {
  @Field(
    fieldTypes.oneOf(['succeeded', 'failed'] as const),
    'After `failed`, dunning charges again',
    REQUIRED,
  )
  status!: 'succeeded' | 'failed';
  @Field(fieldTypes.label, "The provider's id, if it is not known yet") chargeId?: string;
}

const unverified = (): ApiError => new ApiError(401, 'invalid_signature', 'The webhook cannot be verified');

@ApiTags('Billing')
@Controller('api/v1')
export class PaymentsController {
  constructor(
    private readonly billing: Billing,
    private readonly providers: Providers,
  ) {}

  @Get('payments')
  @Action('billing.read')
  @Answers('List payments, failed ones included, newest first', ListOf(Payment))
  async list(@WorkspaceId() workspaceId: string, @Query() query: PaymentsQuery) {
    return viewed(await this.billing.read(workspaceId, (reading) => payments.list(reading, query)), outward);
  }

  @Get('payments/:id')
  @Action('billing.read')
  @Answers('Get a payment', Payment)
  async get(@WorkspaceId() workspaceId: string, @Param('id') id: string) {
    return outward(await this.billing.read(workspaceId, (reading) => payments.get(reading, id)));
  }

  @PostOnce('payments/:id/resolve')
  @Action('billing_invoices.mark_paid')
  @Answers("Say what became of a pending payment, from the provider's own records", Payment)
  resolve(@TheCall() call: Call, @Param('id') id: string, @Body() { status, chargeId }: Resolution) {
    return this.billing.perform(call, async (books) => {
      const payment = await payments.get(books, id);
      if (payment.status !== 'pending') throw conflict(`The payment has ${payment.status} already`);
      const known = chargeId ?? payment.chargeId;
      if (status === 'failed')
        await applyResult(books, payment, {
          status: 'declined',
          chargeId: known,
          code: 'not_received',
          message: 'The payment did not arrive',
        });
      else if (known === null)
        throw invalidRequest('chargeId is required, so that the payment can be refunded');
      else await applyResult(books, payment, { status, chargeId: known, fee: null });
      return outward(await payments.get(books, id));
    });
  }

  @Post('webhooks/:provider/:workspace')
  @Public()
  @TakesFile()
  @Answers("A provider's signed webhook. It only has the charge fetched again", Done)
  async webhook(
    @Param('provider') provider: string,
    @Param('workspace') workspaceId: string,
    @Req() request: FastifyRequest,
  ) {
    const name = REMOTE_PROVIDERS.find((known) => known === provider);
    const { body, headers } = request;
    if (!name || !isUuid(workspaceId) || !Buffer.isBuffer(body) || body.length > MAX_WEBHOOK_BYTES)
      throw unverified();
    const notice = await this.providers
      .ask(workspaceId, name, (opened) => opened.readWebhook(body, headers))
      .catch((error: unknown) => {
        throw error instanceof WebhookRefused || (error instanceof ApiError && error.status === 400)
          ? unverified()
          : error;
      });
    if (notice) await this.billing.transact(workspaceId, (books) => lookAgain(books, notice));
    return done('Received');
  }
}

async function lookAgain(books: Books, { reference, chargeId }: ChargeNotice): Promise<void> {
  const payment =
    reference === null
      ? (await payments.where(books, { chargeId }))[0]
      : await payments.find(books, reference);
  if (payment?.status === 'pending') await books.plan('charge', payment);
}
