import type { WorkspaceTransaction } from '#platform/database';
import { type OutboundEvent, publish } from '#platform/outbox';
import type { Holder } from './holder-id';

export const ENTITLEMENTS_TURN = 'entitlements';

/** A transaction that has the workspace's entitlements to itself. */
export interface Change {
  tx: WorkspaceTransaction;
  nowMs: number;
  /** The person or key that asked. Null for what time or billing brings. */
  actorId: string | null;
}

/** Every change of entitlements or usage takes its turn here, which is why no limit can be oversold. */
export async function beginChange(
  tx: WorkspaceTransaction,
  nowMs: number,
  actorId: string | null,
): Promise<Change> {
  await tx.takeTurn(ENTITLEMENTS_TURN);
  return { tx, nowMs, actorId };
}

interface HistoryEntry {
  holder: Holder | null;
  action: string;
  resourceId: string;
  details: object;
}

/** Adds to the history, and tells webhooks if there is an event. */
export async function remember(
  { tx, nowMs, actorId }: Change,
  entry: HistoryEntry,
  event?: OutboundEvent,
): Promise<void> {
  await tx.run(
    `INSERT INTO entitlement_history (workspace_id, at_ms, holder, action, resource_id, actor_id, details)
     VALUES ($1, $2, $3, $4, $5, $6, $7)`,
    [
      tx.workspaceId,
      nowMs,
      entry.holder,
      entry.action,
      entry.resourceId,
      actorId,
      JSON.stringify(entry.details),
    ],
  );
  if (event) await publish(tx, event, nowMs);
}
