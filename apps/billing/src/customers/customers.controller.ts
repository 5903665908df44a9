import { Body, Controller, Delete, Get, Param, Patch, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Done } from '#platform/http';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { ListOf } from '../books/lists';
import { createCustomer, eraseDetails, updateCustomer } from './changes';
import { BillingCustomer, listCustomers, shownCustomer } from './customer';
import { BillingCustomerChange, BillingCustomersQuery, NewBillingCustomer } from './customers.dto';

@ApiTags('Billing')
@Controller('api/v1/customers')
export class BillingCustomersController {
  constructor(private readonly billing: Billing) {}

  @Get()
  @Action('billing.read')
  @Answers('List billed customers', ListOf(BillingCustomer))
  list(@WorkspaceId() workspaceId: string, @Query() query: BillingCustomersQuery) {
    return this.billing.read(workspaceId, (reading) => listCustomers(reading, query));
  }

  @Get(':id')
  @Action('billing.read')
  @Answers('Get a billed customer', BillingCustomer)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string) {
    return this.billing.read(workspaceId, (reading) => shownCustomer(reading, id));
  }

  @PostOnce()
  @Action('billing_customers.write')
  @Answers('Add a customer to bill', BillingCustomer, 201)
  create(@TheCall() call: Call, @Body() fields: NewBillingCustomer) {
    return createCustomer(this.billing, call, fields);
  }

  @Patch(':id')
  @Action('billing_customers.write')
  @Answers('Change some fields. Drafts that waited for tax are tried again', BillingCustomer)
  update(@TheCall() call: Call, @Param('id') id: string, @Body() change: BillingCustomerChange) {
    return this.billing.perform(
      { ...call, once: null },
      (books) => updateCustomer(books, id, change),
      (reading) => shownCustomer(reading, id),
    );
  }

  @Delete(':id')
  @Action('billing_customers.delete')
  @Answers('Erase the details of a customer who has left. Their issued invoices stay', Done)
  delete(@TheCall() call: Call, @Param('id') id: string): Promise<Done> {
    return this.billing.perform(call, (books) => eraseDetails(books, id));
  }
}
