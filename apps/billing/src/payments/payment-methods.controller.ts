import { Body, Controller, Delete, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Done, done } from '#platform/http';
import { Billing } from '../books/billing';
import type { Reading } from '../books/books';
import { type Call, PostOnce, TheCall } from '../books/call';
import { CustomerListQuery, ListOf } from '../books/lists';
import { customers, existingCustomer } from '../customers/customer';
import { NewPaymentMethod } from './method.dto';
import {
  addMethod,
  makeDefault,
  type Method,
  methodView,
  PaymentMethod,
  paymentMethods,
  removeMethod,
} from './payment-method';
import { Providers } from './providers';

const shown = async (reading: Reading, method: Method) =>
  methodView(method, await customers.get(reading, method.customerId));

@ApiTags('Billing')
@Controller('api/v1/payment-methods')
export class PaymentMethodsController {
  constructor(
    private readonly billing: Billing,
    private readonly providers: Providers,
  ) {}

  @Get()
  @Action('billing.read')
  @Answers('List payment methods', ListOf(PaymentMethod))
  list(@WorkspaceId() workspaceId: string, @Query() query: CustomerListQuery) {
    return this.billing.read(workspaceId, async (reading) => {
      const { data: methods, nextCursor } = await paymentMethods.list(reading, query);
      const data: PaymentMethod[] = [];
      for (const method of methods) data.push(await shown(reading, method));
      return { data, nextCursor };
    });
  }

  @Get(':id')
  @Action('billing.read')
  @Answers('Get a payment method', PaymentMethod)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<PaymentMethod> {
    return this.billing.read(workspaceId, async (reading) =>
      shown(reading, await paymentMethods.get(reading, id)),
    );
  }

  @PostOnce()
  @Action('billing_customers.write')
  @Answers("Add a payment method by its provider's token", PaymentMethod, 201)
  async add(
    @TheCall() call: Call,
    @Body() { customerId, provider, token, isDefault }: NewPaymentMethod,
  ): Promise<PaymentMethod> {
    const earlier = await this.billing.earlierOutcome<PaymentMethod>(call);
    if (earlier) return earlier;
    const payer = await this.billing.read(call.workspaceId, (reading) =>
      existingCustomer(reading, customerId),
    );
    const instrument = await this.providers.register(call.workspaceId, provider, token, payer);
    return this.billing.perform(call, (books) => addMethod(books, customerId, instrument, isDefault));
  }

  @PostOnce(':id/default')
  @Action('billing_customers.write')
  @Answers("Make it the customer's default", PaymentMethod)
  makeDefault(@TheCall() call: Call, @Param('id') id: string): Promise<PaymentMethod> {
    return this.billing.perform(call, async (books) => {
      const method = await paymentMethods.get(books, id);
      return methodView(method, await makeDefault(books, method));
    });
  }

  @Delete(':id')
  @Action('billing_customers.write')
  @Answers('Remove a payment method', Done)
  remove(@TheCall() call: Call, @Param('id') id: string): Promise<Done> {
    return this.billing.perform(call, async (books) => {
      await removeMethod(books, await paymentMethods.get(books, id));
      return done('The payment method is removed');
    });
  }
}
