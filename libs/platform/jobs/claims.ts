// How copies of a service share jobs: each holds one for a short lease, which it renews while it works.
import { randomUUID } from 'node:crypto';
import type { Transaction, WorkspaceTransaction } from '#platform/database';
import type { Job, QueueName } from './schedule';

/** A dead copy's jobs are free again after this long. */
export const LEASE_MS = 9_000;
const LANES_PER_LOOK = 200;

export interface ReadyLane {
  workspaceId: string;
  queue: QueueName;
  lane: string;
  /** Its jobs that are due by this time may run. */
  horizonMs: number;
}

export interface Claim extends Job {
  workspaceId: string;
  /** Runs of it that have thrown, in a row. */
  failures: number;
  version: string;
  holder: string;
}

const HELD = `queue = $1 AND kind = $2 AND subject = $3 AND holder = $4`;
const keyOf = ({ queue, kind, subject, holder }: Claim): string[] => [queue, kind, subject, holder];

/** In a queue that keeps time order, no job starts more than `slackMs` ahead of the workspace's earliest. */
export function readyLanes(
  tx: Transaction,
  queues: { all: QueueName[]; inTimeOrder: QueueName[] },
  nowMs: number,
  slackMs: number,
): Promise<ReadyLane[]> {
  return tx.rows<ReadyLane>(
    `WITH lanes AS (
       SELECT workspace_id, queue, lane, min(due_at_ms) AS due, max(failures) AS failures,
              coalesce(bool_or(held_until > now()), false) AS is_held
       FROM jobs WHERE due_at_ms <= $1 AND queue = ANY ($2) GROUP BY 1, 2, 3
     ), bounded AS (
       SELECT *, least($1, CASE WHEN queue = ANY ($3) THEN
                min(due) FILTER (WHERE failures = 0) OVER (PARTITION BY workspace_id, queue) + $4 END) AS horizon
       FROM lanes
     )
     SELECT workspace_id AS "workspaceId", queue, lane, horizon AS "horizonMs" FROM (
       SELECT *, row_number() OVER (PARTITION BY workspace_id, queue ORDER BY due, random()) AS place
       FROM bounded WHERE NOT is_held AND due <= horizon
     ) ready WHERE place <= ${LANES_PER_LOOK} ORDER BY place`,
    [nowMs, queues.all, queues.inTimeOrder, slackMs],
  );
}

/** The lane's first due job, unless another copy is at work in the lane. */
export async function claimNext(
  tx: WorkspaceTransaction,
  { queue, lane, horizonMs }: ReadyLane,
): Promise<Claim | undefined> {
  await tx.takeTurn(`lane ${queue} ${lane}`);
  return tx.row<Claim>(
    `UPDATE jobs SET holder = $4, held_until = clock_timestamp() + interval '${LEASE_MS} ms'
     WHERE queue = $1 AND due_at_ms <= $3 AND (kind, subject) = (
         SELECT kind, subject FROM jobs WHERE queue = $1 AND lane = $2 ORDER BY due_at_ms, queued_at LIMIT 1)
       AND NOT EXISTS (SELECT FROM jobs WHERE queue = $1 AND lane = $2 AND held_until > clock_timestamp())
     RETURNING workspace_id AS "workspaceId", queue, kind, subject, lane, due_at_ms AS "dueAtMs", failures,
               version, holder`,
    [queue, lane, horizonMs, randomUUID()],
  );
}

/** The lane has due jobs, and none of them has failed. */
export async function isWorthWaitingFor(
  tx: WorkspaceTransaction,
  { queue, lane, horizonMs }: ReadyLane,
): Promise<boolean> {
  const { failures } = await tx.one<{ failures: number | null }>(
    'SELECT max(failures) AS failures FROM jobs WHERE queue = $1 AND lane = $2 AND due_at_ms <= $3',
    [queue, lane, horizonMs],
  );
  return failures === 0;
}

export function renewLease(tx: WorkspaceTransaction, claim: Claim): Promise<void> {
  return tx.run(
    `UPDATE jobs SET held_until = clock_timestamp() + interval '${LEASE_MS} ms' WHERE ${HELD}`,
    keyOf(claim),
  );
}

/** Removes the job, unless it was scheduled anew meanwhile. */
export async function finish(tx: WorkspaceTransaction, claim: Claim): Promise<void> {
  const removed = await tx.row(`DELETE FROM jobs WHERE ${HELD} AND version = $5 RETURNING 1`, [
    ...keyOf(claim),
    claim.version,
  ]);
  if (!removed) await tx.run(`UPDATE jobs SET holder = NULL, held_until = NULL WHERE ${HELD}`, keyOf(claim));
}

/** The job keeps its due time and its place in the lane, and waits in real time. */
export function putBack(tx: WorkspaceTransaction, claim: Claim, waitMs: number): Promise<void> {
  return tx.run(
    `UPDATE jobs SET holder = NULL, failures = failures + 1, held_until = clock_timestamp() + $5 * interval '1 ms'
     WHERE ${HELD}`,
    [...keyOf(claim), waitMs],
  );
}
