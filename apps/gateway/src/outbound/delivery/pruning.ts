import { DAY_MS } from '#domain/calendar';
import type { WorkspaceTransaction } from '#platform/database';
import { schedule } from '#platform/jobs';

const KEPT_MS = 30 * DAY_MS;
export const PRUNE_JOB = { queue: 'deliveries', kind: 'prune', subject: '', lane: 'prune' } as const;

/** Leaves one that is already stored. */
export async function planPruning(tx: WorkspaceTransaction, nowMs: number): Promise<void> {
  const isPlanned = await tx.row(`SELECT FROM jobs WHERE queue = $1 AND kind = $2 AND subject = ''`, [
    PRUNE_JOB.queue,
    PRUNE_JOB.kind,
  ]);
  if (!isPlanned) await schedule(tx, { ...PRUNE_JOB, dueAtMs: nowMs + KEPT_MS });
}

/** Deliveries hold names, so they go even from a workspace in which nothing else happens. */
export async function prune(tx: WorkspaceTransaction, nowMs: number): Promise<void> {
  await tx.run(`DELETE FROM deliveries WHERE created_at <= $1 AND status <> 'pending'`, [
    new Date(nowMs - KEPT_MS),
  ]);
  if (await tx.row('SELECT FROM deliveries LIMIT 1'))
    await schedule(tx, { ...PRUNE_JOB, dueAtMs: nowMs + DAY_MS });
}
