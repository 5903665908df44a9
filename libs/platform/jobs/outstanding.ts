import type { Transaction } from '#platform/database';
import type { QueueName } from './schedule';

/** A job that has failed this often in a row is waiting for a repair, and nobody should wait for it. */
const STUCK_AFTER_FAILURES = 4;

export interface Outstanding {
  count: number;
  earliestMs: number | null;
}

/** The jobs of these queues that are due by `byMs`, leaving out lanes that are stuck. */
export function outstandingJobs(tx: Transaction, queues: QueueName[], byMs: number): Promise<Outstanding> {
  return tx.one<Outstanding>(
    `SELECT coalesce(sum(jobs), 0)::bigint AS count, min(due) AS "earliestMs" FROM (
       SELECT count(*) AS jobs, min(due_at_ms) AS due FROM jobs WHERE queue = ANY ($1) AND due_at_ms <= $2
       GROUP BY workspace_id, queue, lane HAVING max(failures) < ${STUCK_AFTER_FAILURES}
     ) lanes`,
    [queues, byMs],
  );
}
