import { Injectable } from '@nestjs/common';
import type { Caller } from '#platform/access';
import { Clock } from '#platform/clock';
import { allOf, Database, Parameters } from '#platform/database';
import { notFound, type Page, pageOf } from '#platform/http';
import { schedule } from '#platform/jobs';
import { deliveryJob } from '#platform/outbox';
import { quoted } from '#domain/records';
import type { DeliveriesQuery, DeliveryView } from './deliveries.dto';

const columnsFor = ({ permissions }: Caller): string =>
  `id, endpoint_id AS webhook_id, event, status, attempts, next_attempt_at, created_at,
   ${permissions.has('customers.read') ? 'payload' : `'{}'`}::json AS payload`;
/** What feeds the alert mails is internal. */
const SHOWN = `endpoint_id <> 'alerts'`;

@Injectable()
export class Deliveries {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  list(workspaceId: string, caller: Caller, query: DeliveriesQuery): Promise<Page<DeliveryView>> {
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
      return pageOf(rows, count, query);
    });
  }

  async replay(workspaceId: string, caller: Caller, id: string): Promise<DeliveryView> {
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
