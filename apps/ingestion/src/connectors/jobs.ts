// Each data source is a lane, so its import, catch-up and refetches never overlap.
import type { Change } from '#sources/connectors';
import type { Job } from '#platform/jobs';

const CATCH_UP_EVERY_MS = 15 * 60_000;

export function importJob(sourceId: string, dueAtMs: number): Job {
  return { queue: 'imports', kind: 'import', subject: sourceId, lane: sourceId, dueAtMs };
}

export function nextCatchUpJob(sourceId: string, nowMs: number): Job {
  return { ...importJob(sourceId, nowMs + CATCH_UP_EVERY_MS), kind: 'catch-up' };
}

/** Many events about one customer make one job. */
export function refetchJobs(sourceId: string, changes: Change[], dueAtMs: number): Job[] {
  const subjects = new Set(changes.map(({ kind, id }) => `${sourceId} ${kind} ${id}`));
  return [...subjects].map((subject) => ({ ...importJob(sourceId, dueAtMs), kind: 'refetch', subject }));
}

export function changeOf({ subject }: Job): Change {
  const [, kind, ...id] = subject.split(' ');
  return { kind: kind as Change['kind'], id: id.join(' ') };
}
