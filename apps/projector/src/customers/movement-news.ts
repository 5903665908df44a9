import { type Day, formatDay, Zone } from '#libs/calendar';
import { textArray, type WorkspaceTransaction } from '#libs/database';
import { type Movement, MOVEMENT_TYPES, type MovementType } from '#libs/mrr';
import { Audience, type OutboundEvent, RECENT_DAYS } from '#libs/outbox';
import type { Settings } from '#libs/records';
import type { CustomerChange } from '../shard/pending-changes';

type Typed = Movement & { type: MovementType };

/** Picks the movements that have just happened from those that a fold has merely found or restated. */
export class MovementNews {
  private readonly fresh: { customerId: string; movement: Typed }[] = [];
  private readonly zone: Zone;

  private constructor(
    private readonly audience: Audience,
    private readonly settings: Settings,
    private readonly now: number,
  ) {
    this.zone = Zone.named(settings.timezone);
  }

  static async ifWanted(
    tx: WorkspaceTransaction,
    settings: Settings,
    now: number,
  ): Promise<MovementNews | null> {
    const audience = await Audience.of(tx);
    return MOVEMENT_TYPES.some((type) => audience.wants(`movement.${type}`))
      ? new MovementNews(audience, settings, now)
      : null;
  }

  /** `dueAt` is when the fold before this one expected the next change. */
  note(
    change: CustomerChange,
    dueAt: number | null,
    before: readonly Movement[],
    after: readonly Movement[],
  ): void {
    const dueOn = dueAt !== null && dueAt <= this.now ? this.zone.dayAt(dueAt) : null;
    const known = new Set(before.map(keyOf));
    for (const movement of after) {
      if (movement.type === null || known.has(keyOf(movement))) continue;
      if (movement.day >= this.firstNewsDay(movement, dueOn, change.lines.size > 0))
        this.fresh.push({ customerId: change.id, movement: movement as Typed });
    }
  }

  /** Call it once the customers are stored, since it reads their names. */
  async publish(tx: WorkspaceTransaction, sourceId: string): Promise<void> {
    const fresh = this.fresh.splice(0);
    if (fresh.length === 0) return;
    const rows = await tx.rows<{ id: string; name: string | null; email: string | null }>(
      'SELECT id, name, email FROM report_customers WHERE source_id = $1 AND id = ANY ($2::text[])',
      [sourceId, textArray(fresh.map(({ customerId }) => customerId))],
    );
    const customers = new Map(rows.map((row) => [row.id, row]));
    const events = fresh.map(({ customerId, movement }): OutboundEvent => ({
      type: `movement.${movement.type}`,
      about: { sourceId, customerId },
      data: {
        customer_id: customerId,
        customer_name: customers.get(customerId)?.name ?? null,
        customer_email: customers.get(customerId)?.email ?? null,
        data_source: sourceId,
        date: formatDay(movement.day),
        type: movement.type,
        subtype: movement.subtype,
        currency: movement.currency,
        mrr_change: movement.mrrChange,
        mrr_before: movement.mrrAfter - movement.mrrChange,
        mrr_after: movement.mrrAfter,
        plan_ids: [...new Set(movement.lines.map(({ planId }) => planId))],
      },
    }));
    await this.audience.publish(events, this.now);
  }

  private firstNewsDay({ lines }: Movement, dueOn: Day | null, hasNewLines: boolean): Day {
    // A lapse is dated back by the grace. One that an import reveals may be filled by its next batch.
    if (lines.every(({ cause }) => cause === 'lapse'))
      return dueOn === null ? Infinity : dueOn - this.settings.grace_days - 1;
    return Math.min(dueOn ?? Infinity, hasNewLines ? this.zone.dayAt(this.now) - RECENT_DAYS : Infinity);
  }
}

function keyOf({ day, currency, type }: Movement): string {
  return `${day} ${currency} ${type}`;
}
