import { Body, Controller, Delete, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Done, done, Field, invalidRequest, requestTypes } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { randomId } from '#platform/secrets';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { chosenId, decimalNumber, isoInstant, positiveAmount } from '../books/field-types';
import { ListOf, ListQuery } from '../books/lists';
import { Coupon, COUPON_DURATIONS, coupons } from './catalogue';

const { orNull } = requestTypes;

class NewCoupon {
  @Field(chosenId, 'Made up by default') id?: string;
  @Field(fieldTypes.label, 'As invoices print it; the id by default') name?: string;
  @Field(orNull(decimalNumber(100)), 'Off the fee and the usage') percentOff: number | null = null;
  @Field(orNull(positiveAmount), "Off each period's fee, in minor units") amountOff: number | null = null;
  @Field(orNull(fieldTypes.currency), 'Of `amountOff`; usd by default') currency: string | null = null;
  @Field(fieldTypes.oneOf(COUPON_DURATIONS), '`once` by default') duration: Coupon['duration'] = 'once';
  @Field(orNull(fieldTypes.wholeNumber(1, 1_200)), 'With `repeating`') durationInMonths: number | null = null;
  @Field(orNull(fieldTypes.wholeNumber(1, 1e9)), 'How many subscriptions may take it') maxRedemptions:
    number | null = null;
  @Field(orNull(isoInstant), 'Until when it can be taken') redeemBy: string | null = null;
}

@ApiTags('Billing')
@Controller('api/v1/coupons')
export class CouponsController {
  constructor(private readonly billing: Billing) {}

  @Get()
  @Action('billing.read')
  @Answers('List coupons', ListOf(Coupon))
  list(@WorkspaceId() workspaceId: string, @Query() query: ListQuery) {
    return this.billing.read(workspaceId, (reading) => coupons.list(reading, query));
  }

  @Get(':id')
  @Action('billing.read')
  @Answers('Get a coupon', Coupon)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<Coupon> {
    return this.billing.read(workspaceId, (reading) => coupons.get(reading, id));
  }

  @PostOnce()
  @Action('billing_catalogue.write')
  @Answers('Create a coupon', Coupon, 201)
  create(
    @TheCall() call: Call,
    @Body() { id = randomId('cpn'), name = id, ...fields }: NewCoupon,
  ): Promise<Coupon> {
    if (!fields.percentOff === !fields.amountOff)
      throw invalidRequest('Give either percentOff or amountOff, above zero');
    if ((fields.duration === 'repeating') !== (fields.durationInMonths !== null))
      throw invalidRequest('durationInMonths is needed with duration repeating, and only then');
    const currency = fields.amountOff === null ? null : (fields.currency ?? 'usd');
    return this.billing.perform(call, (books) =>
      coupons.create(books, { id, name, ...fields, currency, timesRedeemed: 0, createdAt: books.now }),
    );
  }

  @Delete(':id')
  @Action('billing_catalogue.write')
  @Answers('Delete a coupon. Subscriptions that have taken it keep it', Done)
  delete(@TheCall() call: Call, @Param('id') id: string): Promise<Done> {
    return this.billing.perform(call, async (books) => {
      await coupons.delete(books, (await coupons.get(books, id)).id);
      return done('The coupon is deleted');
    });
  }
}
