import { type Day, formatDay } from '#domain/calendar';
import { BulkTable, textArray, type WorkspaceTransaction } from '#platform/database';
import type { Movement } from '#domain/mrr';
import { optionalDay } from './report-customers';

interface MovementRow {
  customerId: string;

  movement: Movement;
}

const movementRows = new BulkTable<MovementRow>('movements', ['customer_id', 'day', 'currency'], {
  customer_id: ['text', ({ customerId }) => customerId],
  day: ['date', ({ movement }) => formatDay(movement.day)],
  currency: ['text', ({ movement }) => movement.currency],
  type: ['text', ({ movement }) => movement.type],
  subtype: ['text', ({ movement }) => movement.subtype],
  subtype_detail: ['text', ({ movement }) => movement.subtypeDetail],
  known_day: ['date', ({ movement }) => optionalDay(movement.knownDay)],
  mrr_change: ['bigint', ({ movement }) => movement.mrrChange],
  mrr_after: ['bigint', ({ movement }) => movement.mrrAfter],
  quantity_change: ['bigint', ({ movement }) => movement.quantityChange],
  customer_count_change: ['smallint', ({ movement }) => movement.customerCountChange],

  lines: ['text', ({ movement }) => JSON.stringify(movement.lines)],
});

/** The rows to delete and insert so that customers' stored movements become their new ones. */
export class MovementChanges {
  private readonly stale: { customerId: string; from: Day }[] = [];
  private readonly fresh: MovementRow[] = [];

  /** A new invoice seldom changes the distant past, so rows before the first difference are left alone. */
  replace(customerId: string, before: readonly Movement[], after: readonly Movement[]): void {
    let shared = 0;
    while (shared < before.length && JSON.stringify(before[shared]) === JSON.stringify(after[shared]))
      shared++;
    const from = Math.min(before[shared]?.day ?? Infinity, after[shared]?.day ?? Infinity);
    if (before.some(({ day }) => day >= from)) this.stale.push({ customerId, from });

    for (const movement of after) if (movement.day >= from) this.fresh.push({ customerId, movement });
  }

  async save(tx: WorkspaceTransaction, shard: number, sourceId: string): Promise<void> {
    if (this.stale.length > 0) {
      // By row address, so that each customer is one index probe whatever the statistics say.
      await tx.run(
        `DELETE FROM movements WHERE ctid = ANY (ARRAY(
           SELECT found.ctid FROM unnest($2::text[], $3::text[]) AS stale (id, first_day), LATERAL (
             SELECT ctid FROM movements
             WHERE source_id = $1 AND customer_id = stale.id COLLATE "C" AND day >= stale.first_day::date OFFSET 0
           ) found))`,
        [
          sourceId,
          textArray(this.stale.map(({ customerId }) => customerId)),
          textArray(this.stale.map(({ from }) => formatDay(from))),
        ],
      );
    }
    await movementRows.insert(tx, { shard, source_id: sourceId }, this.fresh);
  }
}
