// Where the lines allow two readings of which items run, and the fold took one.
import { DAY_MS } from '#domain/calendar';
import { spellMoney } from '#domain/money';
import { type Charge, endOf, hasFailed, isContract, type Levelled, type Term } from '#domain/mrr';
import { type Finding, finding } from './findings';
import type { Folded } from './folded';

/** How many of a subscription's running items a new one is compared with. */
const MAX_COMPARED = 8;

const worth = ({ opening }: Term): number => opening.monthlyValue.round();
const named = ({ line, planId }: Charge): string => `${line.id} (${planId})`;

export function guessesAboutItems(folded: Folded): Finding[] {
  return [
    ...folded.terms.flatMap((term) => takenOver(term, folded)),
    ...folded.subscriptions.flatMap((subscription) => addOns(subscription, folded)),
    ...folded.running.flatMap((running) => stillCounted(running, folded)),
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

function stillCounted(
  { term, level }: Folded['running'][number],
  { rules, now, dayAt }: Folded,
): Finding | [] {
  const { opening, unpaid, charges, previous } = term;
  const pause = term.pauses.at(-1);
  if (level.hold === 'pause' && pause?.until === Infinity && !term.cancellation && !term.next)
    return finding(
      'held',
      opening,
      worth(term),
      [pause.line],
      `${opening.planId} has been paused since ${dayAt(pause.at)}, with no end. The customer still counts, at zero`,
    );
  if (
    level.hold === 'free' &&
    opening.discount === 0 &&
    previous &&
    worth(previous) === 0 &&
    !term.next &&
    !term.cancellation
  ) {
    const description = `${opening.planId} has been billed at zero since ${dayAt(level.at)}, with no discount. That is taken as a free period, so the customer still counts`;
    return finding(
      'held',
      opening,
      level.term.previous ? worth(level.term.previous) : 0,
      [opening.line],
      description,
    );
  }
  if (
    !unpaid ||
    !level.value.isPositive ||
    isContract(opening) ||
    (!unpaid.isWhole && level.cause === 'unpaid')
  )
    return [];
  // Once its period is over, the same MRR is at stake as an overdue renewal.
  if (!term.next && term.dueAt + DAY_MS <= now) return [];
  const failed = charges
    .filter(hasFailed)
    .reduce((sum, { monthlyValue }) => sum + monthlyValue.toNumber(), 0);
  const stake = unpaid.isWhole ? level.value.round() : Math.round(failed);
  const until =
    rules.past_due_days === null
      ? 'for as long as it is billed, since past_due_days is not set'
      : `until ${dayAt(unpaid.at)}`;
  const description = `The payment of ${unpaid.line.id} failed, and nothing later is paid. ${spellMoney(stake, opening.currency)} a month is counted ${until}`;
  return finding('failed_payment', opening, stake, [unpaid.line], description);
}
