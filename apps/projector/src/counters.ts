import { counter } from '#platform/telemetry';
import { SET_ASIDE_KINDS } from '#platform/read-models';

export const projectedEvents = counter(
  'projected_events',
  'Events applied to the read models, by where they were read',
  ['origin'],
);
export const projectionFailures = counter('projection_failures', 'Failed attempts to advance a shard');
export const setAside = counter('set_aside', 'Things that could not be applied', ['kind']);

// A series that first appears at 1 shows Prometheus no increase.
for (const kind of SET_ASIDE_KINDS) setAside.inc({ kind }, 0);
