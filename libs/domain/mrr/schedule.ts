// What lies ahead if every renewal comes.
import { countUpTo } from '#domain/collections';
import type { Item, Subscription, Term } from './items/model';
import { endOf, type Moment, startOf } from './levels/endings';
import type { ItemLevel } from './levels/item-level';
import { itemLevels } from './levels/item-levels';

/**
 * The items' levels up to now, and then only what a line, a cancellation or a pause has already settled. Null if
 * nothing is.
 */
export function expectedLevels(
  subscriptions: readonly Subscription[],
  actual: ReadonlyMap<Item, ItemLevel[]>,
  now: number,
): Map<Item, ItemLevel[]> | null {
  if (!subscriptions.some((subscription) => hasAnythingAhead(subscription, now))) return null;
  const lastStart = subscriptions.reduce(
    (latest, { terms }) => Math.max(latest, terms.at(-1)?.at ?? latest),
    now,
  );
  const unannounced = new Map<Term, Moment | undefined>();
  for (const { items } of subscriptions) {
    const starts = items.filter(({ first }) => !first.previous).map(({ first }) => first);
    for (const { last } of items) unannounced.set(last, laterPlan(last, starts));
  }
  const expected = itemLevels([...actual.keys()], {
    endOf: (term) => expectedEnd(term, unannounced.get(term), now, lastStart),
    pausesOf: (term) => (term.next ? term.pauses : term.allPauses.filter(({ until }) => until > term.at)),
    expectsResumption: true,
  });
  return new Map(
    [...actual].map(([item, levels]) => [
      item,
      [
        ...levels.slice(0, countUpTo(levels, now)),
        ...(expected.get(item) ?? []).filter(({ at }) => at > now),
      ],
    ]),
  );
}

function hasAnythingAhead({ items, terms }: Subscription, now: number): boolean {
  return (
    terms.some(({ at, charges }) => at > now || (charges.at(-1)?.start ?? now) > now) ||
    items.some(
      ({ last }) =>
        Math.max(
          last.cancellation?.at ?? now,
          last.returned?.at ?? now,
          last.allPauses.at(-1)?.until ?? now,
        ) > now,
    ) ||
    terms.some(({ reductions }) => reductions?.some(({ at }) => at > now))
  );
}

/** A line that starts after renewals which are not issued yet takes over from them. */
function laterPlan({ graceEnd, opening }: Term, starts: readonly Term[]): Moment | undefined {
  const later = starts[countUpTo(starts, graceEnd)];
  const isOtherItem = opening.itemId !== null && opening.itemId !== (later?.opening.itemId ?? opening.itemId);
  return later && !isOtherItem ? startOf(later.opening, later.at) : undefined;
}

/** A contract's end, or a handover, is settled if the customer's last line starts then or later. */
function expectedEnd(term: Term, later: Moment | undefined, now: number, lastStart: number): Moment {
  const actual = endOf(term, now);
  if (actual.at <= Math.max(now, term.at)) return actual;
  const ifPaid = endOf({ ...term, unpaid: undefined }, now);
  const { at, cause } = ifPaid;
  if (cause !== 'lapse' && cause !== 'contract_end' && cause !== 'handover') return ifPaid;
  const end = cause === 'contract_end' && now < term.end ? term.end : at;
  if (cause !== 'lapse' && end <= lastStart) return { ...ifPaid, at: end };
  const cancellation: Moment | undefined = term.cancellation && {
    ...term.cancellation,
    cause: 'cancellation',
  };
  const [first] = [cancellation, later].filter((moment) => moment !== undefined).sort((a, b) => a.at - b.at);
  return first ?? { ...ifPaid, at: Infinity };
}
