import type { Zone } from '#libs/calendar';
import type { Level } from './levels';
import { type Movement, movementsOf } from './movements';
import type { Subscription } from './subscriptions';
import type { Term } from './terms';

export function scheduledMovements(
  subscriptions: readonly (Subscription & { levels: readonly Level[] })[],
  zone: Zone,
  now: number,
): Movement[] {
  const lastStart = subscriptions.reduce(
    (latest, { terms }) => Math.max(latest, terms.at(-1)?.at ?? latest),
    now,
  );
  const expected = subscriptions.map(({ id, terms, levels }) => ({
    id,
    levels: expectedLevels(terms, levels, now, lastStart),
  }));
  if (expected.every(({ levels }) => (levels.at(-1)?.at ?? now) <= now)) return [];
  return movementsOf(expected, zone, now, Infinity).map((movement) => ({ ...movement, isAhead: true }));
}

/**
 * A subscription's levels if every renewal comes: those up to now, and then only what a line or a cancellation
 * has already settled. A contract's end, or a handover, is settled if the customer's last line starts then or later.
 */
function expectedLevels(
  terms: readonly Term[],
  levels: readonly Level[],
  now: number,
  lastStart: number,
): readonly Level[] {
  const cancellations = terms.flatMap(({ cancellation, nextTermAt }): Level[] =>
    cancellation && cancellation.at > now && cancellation.at < nextTermAt
      ? [{ at: cancellation.at, cause: 'cancellation', line: cancellation.line, holdings: [] }]
      : [],
  );
  const settled = levels.filter(
    ({ at, cause }) =>
      at <= now || (cause === 'contract_end' || cause === 'handover' ? at <= lastStart : cause !== 'lapse'),
  );
  return cancellations.length === 0 ? settled : [...settled, ...cancellations].sort((a, b) => a.at - b.at);
}
