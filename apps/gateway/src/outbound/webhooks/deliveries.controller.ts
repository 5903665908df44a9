import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Answers, PageOf, ResultOf } from '#platform/http';
import { DeliveriesQuery, DeliveryView } from './deliveries.dto';
import { Deliveries } from './deliveries.service';

@ApiTags('Webhooks')
@Controller('integrations/deliveries')
export class DeliveriesController {
  constructor(private readonly deliveries: Deliveries) {}

  @Get()
  @Action('webhooks.read')
  @Answers('List deliveries, newest first', ResultOf(PageOf(DeliveryView)))
  async list(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Query() query: DeliveriesQuery) {
    return { result: await this.deliveries.list(workspaceId, caller, query) };
  }

  @Post(':id/replay')
  @Action('webhooks.replay')
  @Answers('Send a delivery again now, under the same id and with a full set of retries', DeliveryView)
  replay(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Param('id') id: string,
  ): Promise<DeliveryView> {
    return this.deliveries.replay(workspaceId, caller, id);
  }
}
