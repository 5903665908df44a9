import { type Day, FIRST_DAY, formatDay } from '#domain/calendar';
import type { WorkspaceTransaction } from '#platform/database';
import { schedule } from '#platform/jobs';

/** Has the closed months compared with their figures, if one of them ends on or after the day. */
export async function watchClosedMonths(
  tx: WorkspaceTransaction,
  dueAtMs: number,
  changedFrom: Day = FIRST_DAY,
): Promise<void> {
  if (await tx.row('SELECT FROM closed_months WHERE month >= $1 LIMIT 1', [formatDay(changedFrom)]))
    await schedule(tx, { queue: 'closed-months', kind: 'compare', subject: '', lane: '', dueAtMs });
}
