// Where the lines allow two readings of which items run, and the fold took one.
import { firstAfter } from '#domain/collections';
import { type Charge, endOf, type Levelled, type Term } from '#domain/mrr';
import { type Finding, finding } from './findings';
import { type Folded, worth } from './folded';

/** How many of a subscription's running items a new one is compared with. */
const MAX_COMPARED = 8;

const named = ({ line, planId }: Charge): string => `${line.id} (${planId})`;

export function guessesAboutItems(folded: Folded): Finding[] {
  return [
    ...folded.terms.flatMap((term) => takenOver(term, folded)),
    ...sideBySide(folded),
    ...folded.subscriptions.flatMap((subscription) => addOns(subscription, folded)),
  ];
}

function takenOver(term: Term, { now, dayAt }: Folded): Finding | [] {
  const { next, opening, end, waitEnd } = term;
  if (!next || next.kind === 'renewal' || worth(term) === 0 || endOf(term, now).at < next.at) return [];
  const [later, day] = [next.term.opening, dayAt(next.at)];
  const found = (kind: Finding['kind'], description: string) =>
    finding(kind, opening, worth(term), [opening.line, later.line], description);
  const isOff = end < Infinity && dayAt(end) !== day && term.pauses.length === 0;
  if (next.kind === 'upgrade' && opening.itemId === null)
    return found(
      'assumed_replacement',
      `${named(later)} starts on ${day}, within ${named(opening)}, which is not credited. It is taken as an upgrade that replaces it, and not as an add-on`,
    );
  if (next.kind === 'replacement' && isOff)
    return found(
      'assumed_replacement',
      `${named(opening)} ends on ${dayAt(end)} and ${named(later)} starts on ${day}. The later is taken to replace the earlier, with no gap and no overlap`,
    );
  if (next.kind === 'replacement' && next.at <= now && now < waitEnd && 2 * worth(next.term) < worth(term))
    return found(
      'assumed_replacement',
      `${named(later)} starts as ${named(opening)} ends, whose renewal may still come. It is taken as a downgrade, and not as an add-on`,
    );
  if (next.kind === 'dropped' && next.at <= now && now < waitEnd && 2 * worth(next.term) < worth(term))
    return found(
      'assumed_replacement',
      `${named(later)} goes on without ${named(opening)}, which was billed with it. That is taken to have ended, and not to be late`,
    );
  // Once the wait is over, a successor that began on time gives the same figures either way.
  if (next.kind === 'succession' && (isOff || (next.at <= now && now < waitEnd && !term.cancellation)))
    return found(
      'assumed_succession',
      `${named(opening)} ends on ${dayAt(end)}, and ${named(later)} starts on ${day} under another subscription. It is taken as its renewal, and not as a second subscription`,
    );
  return [];
}

/** A line that starts within an item which is not billed again could as well have replaced it. */
function addOns({ items, terms }: Levelled, { now, dayAt }: Folded): Finding[] {
  if (items.length < 2) return [];
  const unsettled = new Set(terms);
  let ending: Term[] = [];
  const lastTerms = items.map(({ last }) => last).sort((a, b) => b.at - a.at);
  return items.flatMap(({ first }) => {
    const { opening, at } = first;
    while ((lastTerms.at(-1)?.at ?? Infinity) < at) ending.push(lastTerms.pop() as Term);
    ending = ending.filter((term) => at < Math.min(term.end, endOf(term, now).at)).slice(-MAX_COMPARED);
    if (
      first.previous ||
      opening.prorated ||
      opening.itemId !== null ||
      worth(first) === 0 ||
      !unsettled.has(first)
    )
      return [];
    const [other] = ending
      .filter(({ next, creditedAt }) => (!next || next.kind === 'dropped') && (creditedAt ?? Infinity) > at)
      .sort((a, b) => worth(b) - worth(a));
    if (!other || worth(other) === 0 || other.opening.itemId !== null) return [];
    const description = `${named(opening)} starts on ${dayAt(at)}, while ${named(other.opening)} runs and has not been billed since. It is taken as an add-on, so both count`;
    return finding(
      'assumed_add_on',
      other.opening,
      worth(other),
      [other.opening.line, opening.line],
      description,
    );
  });
}

/** A subscription that begins within the last period of one that then lapses may have taken its place. */
function sideBySide({ subscriptions, now, dayAt }: Folded): Finding[] {
  if (subscriptions.length < 2) return [];
  const firsts = subscriptions
    .flatMap(({ terms: [first] }) => (first && !first.previous && worth(first) > 0 ? first : []))
    .sort((a, b) => a.at - b.at);
  return subscriptions.flatMap(({ terms }) => {
    const last = terms.at(-1);
    const begun = last && firstAfter(firsts, last.at);
    if (
      !last ||
      !begun ||
      begun.at >= last.end ||
      now < last.waitEnd ||
      worth(last) === 0 ||
      endOf(last, now).cause !== 'lapse'
    )
      return [];
    const description = `${named(begun.opening)} starts on ${dayAt(begun.at)} under another subscription, while ${named(last.opening)} runs and is never renewed. Both count until ${dayAt(last.end)}`;
    return finding(
      'overlap',
      last.opening,
      worth(last),
      [last.opening.line, begun.opening.line],
      description,
    );
  });
}
