import { Controller, Get, Param, Post, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, isUuid, Public, WorkspaceId } from '#libs/access';
import { Answers, ApiError, Done, done, Field, TakesFile } from '#libs/http';
import { type ChargeNotice, REMOTE_PROVIDERS, WebhookRefused } from '#libs/payments';
import { fieldTypes } from '#libs/records';
import { Billing } from '../books/billing';
import type { Books } from '../books/books';
import { InvoiceListQuery, ListOf, outward, viewed } from '../books/lists';
import { Payment, PAYMENT_STATUSES, payments } from './payment';
import { Providers } from './providers';

const MAX_WEBHOOK_BYTES = 2 ** 20;

class PaymentsQuery extends InvoiceListQuery {
  @Field(fieldTypes.oneOf(PAYMENT_STATUSES), 'Only this status') status?: string;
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
