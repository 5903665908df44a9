import { Body, Controller, Delete, Get, Param, Patch, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Done, done, Field, invalidRequest, requestTypes } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { randomId } from '#platform/secrets';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { chosenId } from '../books/field-types';
import { ListOf, ListQuery, outward, viewed } from '../books/lists';
import { PartyFields } from '../settings/party.dto';
import { eraseDetails, updateCustomer } from './changes';
import { BillingCustomer, blankCustomer, customers } from './customer';
import { saveCustomer } from './save-customer';

class BillingCustomerChange extends PartyFields {
  @Field(fieldTypes.flag, 'False by default') taxExempt?: boolean;
  @Field(requestTypes.metadata, 'Your own notes. They replace the stored ones') metadata?: Record<
    string,
    unknown
  >;
}

class NewBillingCustomer extends BillingCustomerChange {
  @Field(chosenId, 'Made up by default') id?: string;
}

class BillingCustomersQuery extends ListQuery {
  @Field(requestTypes.email, 'Only those with this address') email?: string;
}

@ApiTags('Billing')
@Controller('api/v1/customers')
export class BillingCustomersController {
  constructor(private readonly billing: Billing) {}

  @Get()
  @Action('billing.read')
  @Answers('List billed customers', ListOf(BillingCustomer))
  async list(@WorkspaceId() workspaceId: string, @Query() query: BillingCustomersQuery) {
    return viewed(await this.billing.read(workspaceId, (reading) => customers.list(reading, query)), outward);
  }

  @Get(':id')
  @Action('billing.read')
  @Answers('Get a billed customer', BillingCustomer)
  async get(@WorkspaceId() workspaceId: string, @Param('id') id: string) {
    return outward(await this.billing.read(workspaceId, (reading) => customers.get(reading, id)));
  }

  @PostOnce()
  @Action('billing_customers.write')
  @Answers('Add a customer to bill', BillingCustomer, 201)
  create(@TheCall() call: Call, @Body() fields: NewBillingCustomer) {
    if (!fields.name && !fields.email) throw invalidRequest('name or email is required');
    return this.billing.perform(call, async (books) =>
      outward(await saveCustomer(books, { ...blankCustomer(randomId('cus'), books.now), ...fields })),
    );
  }

  @Patch(':id')
  @Action('billing_customers.write')
  @Answers('Change some fields. Drafts that waited for tax are tried again', BillingCustomer)
  update(@TheCall() call: Call, @Param('id') id: string, @Body() change: BillingCustomerChange) {
    return this.billing.perform(
      { ...call, once: null },
      (books) => updateCustomer(books, id, change),
      async (reading) => outward(await customers.get(reading, id)),
    );
  }

  @Delete(':id')
  @Action('billing_customers.delete')
  @Answers('Erase the details of a customer who has left. Their issued invoices stay', Done)
  delete(@TheCall() call: Call, @Param('id') id: string): Promise<Done> {
    return this.billing.perform(call, async (books) => {
      await eraseDetails(books, id);
      return done("The customer's details are erased");
    });
  }
}
