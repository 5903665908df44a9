import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Clock } from '#platform/clock';
import { allOf, Database, Parameters } from '#platform/database';
import {
  Answers,
  AnyObject,
  Choice,
  Count,
  Field,
  Instant,
  Nested,
  notFound,
  NULLABLE,
  pageOf,
  PageOf,
  PageQuery,
  ResultOf,
  Text,
} from '#platform/http';
import { schedule } from '#platform/jobs';
import { deliveryJob } from '#platform/outbox';
import { fieldTypes, quoted } from '#domain/records';
import type { Attempt } from '../delivery/delivery-worker';
import { eventType } from './webhooks.dto';

const STATUSES = ['pending', 'delivered', 'failed'] as const;
const columnsFor = ({ permissions }: Caller): string =>
  `id, endpoint_id AS webhook_id, event, status, attempts, next_attempt_at, created_at,
   ${permissions.has('customers.read') ? 'payload' : `'{}'`}::json AS payload`;
/** What feeds the alert mails is internal. */
const SHOWN = `endpoint_id <> 'alerts'`;

class DeliveriesQuery extends PageQuery {
  @Field(fieldTypes.identifier, "A webhook's id, `slack` or `teams`") webhook_id?: string;
  @Field(eventType, 'Only this event') event?: string;
  @Field(fieldTypes.oneOf(STATUSES), 'Only this status') status?: string;
}

class DeliveryAttempt implements Attempt {
  @Instant('When it ended') at!: string;
  @Count("The receiver's answer", NULLABLE) status_code!: number | null;
  @Text('Why it failed', NULLABLE) error!: string | null;
}

class DeliveryView {
  @Text('The `webhook-id` header of every attempt') id!: string;
  @Text("The webhook's id, `slack` or `teams`") webhook_id!: string;
  @Text("The event's type") event!: string;
  @Choice(STATUSES, '`failed` once it has been given up') status!: string;
  @Nested([DeliveryAttempt], 'The last 30, oldest first') attempts!: DeliveryAttempt[];
  @Instant('When it is tried next', NULLABLE) next_attempt_at!: Date | null;
  @Instant('When the event happened') created_at!: Date;
  @AnyObject('The event as a webhook gets it. Empty without the permission customers.read') payload!: object;
}

@ApiTags('Webhooks')
@Controller('integrations/deliveries')
export class DeliveriesController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Action('webhooks.read')
  @Answers('List deliveries, newest first', ResultOf(PageOf(DeliveryView)))
  list(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Query() query: DeliveriesQuery) {
    const parameters = new Parameters();
    const from = `deliveries WHERE ${allOf([
      SHOWN,
      query.webhook_id && `endpoint_id = ${parameters.add(query.webhook_id)}`,
      query.event && `event = ${parameters.add(query.event)}`,
      query.status && `status = ${parameters.add(query.status)}`,
    ])}`;
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const { rows, count } = await tx.page<DeliveryView>(
        {
          select: columnsFor(caller),
          from,
          orderBy: 'created_at DESC, written_at DESC, id',
          parameters: parameters.values,
        },
        query,
      );
      return { result: pageOf(rows, count, query) };
    });
  }

  @Post(':id/replay')
  @Action('webhooks.replay')
  @Answers('Send a delivery again now, under the same id and with a full set of retries', DeliveryView)
  async replay(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Param('id') id: string,
  ): Promise<DeliveryView> {
    const now = await this.clock.now();
    return this.database.inWorkspace(workspaceId, async (tx) => {
      const delivery = await tx.row<DeliveryView>(
        `UPDATE deliveries SET status = 'pending', failures = 0, replays = replays + 1, next_attempt_at = $2
         WHERE id = $1 AND ${SHOWN} RETURNING ${columnsFor(caller)}`,
        [id, new Date(now)],
      );
      if (!delivery) throw notFound(`There is no delivery ${quoted(id)}`);
      await schedule(tx, deliveryJob(id, delivery.webhook_id, now));
      return delivery;
    });
  }
}
