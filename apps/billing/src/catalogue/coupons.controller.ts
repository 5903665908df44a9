import { Body, Controller, Delete, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Done } from '#platform/http';
import { Billing } from '../books/billing';
import { type Call, PostOnce, TheCall } from '../books/call';
import { ListOf, ListQuery } from '../books/lists';
import { Coupon, coupons } from './catalogue';
import { createCoupon, deleteCoupon } from './coupons';
import { NewCoupon } from './coupons.dto';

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
  create(@TheCall() call: Call, @Body() coupon: NewCoupon): Promise<Coupon> {
    return createCoupon(this.billing, call, coupon);
  }

  @Delete(':id')
  @Action('billing_catalogue.write')
  @Answers('Delete a coupon. Subscriptions that have taken it keep it', Done)
  delete(@TheCall() call: Call, @Param('id') id: string): Promise<Done> {
    return this.billing.perform(call, (books) => deleteCoupon(books, id));
  }
}
