import { Body, Controller, Delete, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Done } from '#platform/http';
import { type Call, PostOnce, TheCall } from '../books/call';
import { CustomerListQuery, ListOf } from '../books/lists';
import { NewPaymentMethod } from './method.dto';
import { PaymentMethod } from './payment-method';
import { PaymentMethodsService } from './payment-methods.service';

@ApiTags('Billing')
@Controller('api/v1/payment-methods')
export class PaymentMethodsController {
  constructor(private readonly methods: PaymentMethodsService) {}

  @Get()
  @Action('billing.read')
  @Answers('List payment methods', ListOf(PaymentMethod))
  list(@WorkspaceId() workspaceId: string, @Query() query: CustomerListQuery) {
    return this.methods.list(workspaceId, query);
  }

  @Get(':id')
  @Action('billing.read')
  @Answers('Get a payment method', PaymentMethod)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<PaymentMethod> {
    return this.methods.get(workspaceId, id);
  }

  @PostOnce()
  @Action('billing_customers.write')
  @Answers("Add a payment method by its provider's token", PaymentMethod, 201)
  add(@TheCall() call: Call, @Body() order: NewPaymentMethod): Promise<PaymentMethod> {
    return this.methods.add(call, order);
  }

  @PostOnce(':id/default')
  @Action('billing_customers.write')
  @Answers("Make it the customer's default", PaymentMethod)
  makeDefault(@TheCall() call: Call, @Param('id') id: string): Promise<PaymentMethod> {
    return this.methods.makeDefault(call, id);
  }

  @Delete(':id')
  @Action('billing_customers.write')
  @Answers('Remove a payment method', Done)
  remove(@TheCall() call: Call, @Param('id') id: string): Promise<Done> {
    return this.methods.remove(call, id);
  }
}
