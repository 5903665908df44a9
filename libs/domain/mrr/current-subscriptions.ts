import type { Zone } from '#domain/calendar';
import { groupBy, lastUpTo } from '#domain/collections';
import type { Item, Term } from './items/model';
import type { Holding } from './levels/holdings';
import type { ItemLevel } from './levels/item-level';
import { hasFailed, isContract } from './lines/charge';
import type { Levelled } from './workings';

/** One plan of a subscription that is running or held now. Times are instants. */
export interface CurrentSubscription extends Holding {
  subscriptionId: string | null;
  /** Since when the subscription has run without a break. */
  startedAt: number;
  periodEnd: number | null;
  /** Null for a contract, and when a cancellation comes first. */
  nextBillingAt: number | null;
  /** When a payment for the running period failed. */
  overdueSince: number | null;
}

export function currentSubscriptions(
  { id, changes, levels }: Levelled,
  zone: Zone,
  now: number,
): CurrentSubscription[] {
  const holdings = new Map<string, Holding>();
  let [startedAt, emptiedAt] = [Infinity, -Infinity];
  for (const { at, key, holding } of levels) {
    if (at > now) break;
    if (holdings.size === 0 && at > emptiedAt) startedAt = at;
    if (holding) holdings.set(key, holding);
    else if (holdings.delete(key) && holdings.size === 0) emptiedAt = at;
  }
  if (holdings.size === 0) return [];

  const running = runningTerms(changes, now);
  const byPlan = groupBy(running, ({ level }) => level.charge.planId);
  return [...holdings.values()]
    .sort((a, b) => b.mrr - a.mrr)
    .map((holding) => {
      const terms = (byPlan.get(holding.planId) ?? running).map(({ term }) => term);
      const first = terms.reduce((a, b) => (b.end < a.end ? b : a));
      const renewalAt = Math.max(first.end, first.pauses.at(-1)?.until ?? first.end);
      const isBilledAgain = !isContract(first.opening) && (first.cancellation?.at ?? Infinity) > renewalAt;
      const overdueSince = terms
        .flatMap(({ charges }) => charges.filter((charge) => hasFailed(charge) && charge.start <= now))
        .reduce(
          (earliest, { line }) => Math.min(earliest, zone.instantOf(line.failed_date ?? line.date)),
          Infinity,
        );
      return {
        ...holding,
        subscriptionId: id,
        startedAt,
        periodEnd: first.end === Infinity ? null : first.end,
        nextBillingAt: isBilledAgain ? renewalAt : null,
        overdueSince: overdueSince === Infinity ? null : overdueSince,
      };
    });
}

/** The term that each running item is in at an instant, with the item's level. */
export function runningTerms(changes: readonly ItemLevel[], at: number): { term: Term; level: ItemLevel }[] {
  const latest = new Map<Item, ItemLevel>();
  for (const change of changes) if (change.at <= at) latest.set(change.item, change);
  return [...latest.values()].flatMap((level) =>
    level.isRunning ? { level, term: lastUpTo(level.item.terms, at) ?? level.term } : [],
  );
}
