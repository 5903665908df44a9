import { Body, Controller, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { ListOf } from '../books/lists';
import { amend, cancel, changeSubscription } from './changes';
import { Forecast, InvoicePreview, Previews } from './previews';
import { startSubscription } from './start';
import { listSubscriptions, shownSubscription, Subscription } from './subscription';
import { CancelQuery, NewSubscription, SubscriptionChange, SubscriptionsQuery } from './subscriptions.dto';

@ApiTags('Billing')
@Controller('api/v1/subscriptions')
export class SubscriptionsController {
  constructor(
    private readonly billing: Billing,
    private readonly previews: Previews,
  ) {}

  @Get()
  @Action('billing.read')
  @Answers('List subscriptions, newest first', ListOf(Subscription))
  list(@WorkspaceId() workspaceId: string, @Query() query: SubscriptionsQuery) {
    return this.billing.read(workspaceId, (reading) => listSubscriptions(reading, query));
  }

  @Get(':id')
  @Action('billing.read')
  @Answers('Get a subscription', Subscription)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string) {
    return this.billing.read(workspaceId, (reading) => shownSubscription(reading, id));
  }

  @Get(':id/forecast')
  @Action('billing.read')
  @Answers('The coming invoice, with the usage so far and as projected', Forecast)
  forecast(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<Forecast> {
    return this.previews.forecast(workspaceId, id);
  }

  @PostOnce()
  @Action('subscriptions.write')
  @Answers(
    'Start a subscription. Without a trial, its first invoice is issued and charged',
    Subscription,
    201,
  )
  create(@TheCall() call: Call, @Body() order: NewSubscription) {
    return this.billing.perform(call, (books) => startSubscription(books, order), shownSubscription);
  }

  @Post(':id/preview')
  @Action('subscriptions.write', { isLogged: false })
  @Answers('The invoice that this change would bring now. Nothing is changed', InvoicePreview)
  preview(@WorkspaceId() workspaceId: string, @Param('id') id: string, @Body() change: SubscriptionChange) {
    return this.previews.ofChange(workspaceId, id, change);
  }

  @Patch(':id')
  @Action('subscriptions.write')
  @Answers('Change the plan, seats, price, coupon or payment method', Subscription)
  update(@TheCall() call: Call, @Param('id') id: string, @Body() change: SubscriptionChange) {
    return changeSubscription(this.billing, call, id, (books, subscription) =>
      amend(books, subscription, change),
    );
  }

  @Delete(':id')
  @Action('subscriptions.cancel')
  @Answers("Cancel now, or at the period's end. Unbilled usage gets a last invoice", Subscription)
  cancel(
    @TheCall() call: Call,
    @Param('id') id: string,
    @Query() { at_period_end: atPeriodEnd, ...rest }: CancelQuery,
  ) {
    return changeSubscription(this.billing, call, id, (books, subscription) =>
      cancel(books, subscription, { atPeriodEnd, ...rest }),
    );
  }

  @PostOnce(':id/undo-cancellation')
  @Action('subscriptions.write')
  @Answers('Let it renew after all', Subscription)
  undoCancellation(@TheCall() call: Call, @Param('id') id: string) {
    return this.update(call, id, { cancelAtPeriodEnd: false });
  }
}
