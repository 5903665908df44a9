import { Zone } from '#libs/calendar';
import { firstAfter, lastUpTo } from '#libs/collections';
import type { Invoice, MrrRules } from '#libs/records';
import type { BillingInterval } from './billing-period';
import type { Ignore } from './charge';
import type { Member } from './corrections';
import { type CurrentSubscription, currentSubscriptions } from './current-subscriptions';
import { handOver } from './handover';
import { type Level, levelsOf } from './levels';
import { type Movement, movementsOf, type Origins } from './movements';
import { withOverrides } from './overrides';
import { applyRefunds } from './refunds';
import { confirmScaledLevels } from './renewals';
import { scheduledMovements } from './schedule';
import { buildSubscriptions, counts, type Subscription } from './subscriptions';

export interface CustomerHistory {
  /** Up to now, by day and then currency. */
  movements: Movement[];
  /** What lies ahead if every renewal comes: cancellations, and lines that start later. */
  scheduled: Movement[];
  subscriptions: CurrentSubscription[];
  /** The first instant at which the same lines could give another result; null if they never will. */
  dueAt: number | null;
  /** The instant since which they have given this one; null if they always did. */
  settledAt: number | null;
}

export type Levelled = Subscription & { levels: readonly Level[] };

/** Hears how the fold came to its result. */
export interface Witness {
  ignore: Ignore;
  origins: Origins;
  subscriptions: Levelled[];
}

export function foldCustomer(
  lines: readonly Invoice[],
  plans: ReadonlyMap<string, BillingInterval>,
  rules: MrrRules,
  now: number,
): CustomerHistory {
  return foldMembers([{ lines, plans }], rules, now);
}

/**
 * Applies the MRR rules to all of one customer's lines, which may come in any order. `now` is an instant in
 * milliseconds. Throws if a line's plan is missing, or a figure is too large to be exact.
 */
export function foldMembers(
  members: readonly Member[],
  rules: MrrRules,
  now: number,
  witness?: Witness,
): CustomerHistory {
  const zone = Zone.named(rules.timezone);
  const built = members.map((member) => subscriptionsOf(member, rules, zone, witness?.ignore));
  if (built.length > 1) handOver(built, rules.grace_days);

  const subscriptions: Levelled[] = [];
  built.forEach((own, index) => {
    for (const { id, terms } of own) {
      const levels = levelsOf(terms, now);
      const overrides = members[index]?.overrides?.filter(({ subscription_id }) => subscription_id === id);
      subscriptions.push({
        id,
        terms,
        levels: overrides?.length ? withOverrides(terms, levels, overrides, zone, now) : levels,
      });
    }
  });
  if (witness) witness.subscriptions = subscriptions;
  const { last, next } = changesAround(subscriptions, now);
  return {
    movements: movementsOf(subscriptions, zone, -Infinity, now, witness?.origins),
    scheduled: next === Infinity ? [] : scheduledMovements(subscriptions, zone, now),
    subscriptions: subscriptions.flatMap((subscription) => currentSubscriptions(subscription, zone, now)),
    dueAt: next === Infinity ? null : next,
    settledAt: last === -Infinity ? null : last,
  };
}

function subscriptionsOf(
  { lines, plans, source }: Member,
  rules: MrrRules,
  zone: Zone,
  ignore: Ignore = () => undefined,
): Subscription[] {
  const counted = lines.filter((line) => counts(line, rules, ignore));
  const built = buildSubscriptions(counted, rules, {
    zone,
    graceDays: rules.grace_days,
    plans,
    source,
    ignore,
  });
  for (const { terms } of built) confirmScaledLevels(terms);
  applyRefunds(
    counted.filter(({ type }) => type === 'refund'),
    built,
    zone,
    ignore,
  );
  return built;
}

/** The instants on either side of now at which time alone changes the result. */
function changesAround(subscriptions: readonly Levelled[], now: number): { last: number; next: number } {
  let [last, next] = [-Infinity, Infinity];
  const note = (at: number): void => {
    if (at > now) next = Math.min(next, at);
    else last = Math.max(last, at);
  };
  for (const { terms, levels } of subscriptions) {
    note(firstAfter(levels, now)?.at ?? Infinity);
    note(lastUpTo(levels, now)?.at ?? -Infinity);
    for (const { charges, nextTermAt, cancellation } of terms) {
      if (cancellation && cancellation.at < nextTermAt) note(cancellation.at);
      for (const { start, expiry } of charges) {
        note(start);
        if (expiry.graceEnd < nextTermAt) note(expiry.graceEnd);
      }
    }
  }
  return { last, next };
}
