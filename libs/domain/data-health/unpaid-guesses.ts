// Customers who still count, though they are not paying.
import { DAY_MS } from '#domain/calendar';
import { spellMoney } from '#domain/money';
import { hasFailed, isContract, type Term } from '#domain/mrr';
import { type Finding, finding } from './findings';
import { type Folded, worth } from './folded';

export function guessesAboutUnpaidTime(folded: Folded): Finding[] {
  return [...forgivenFailures(folded), ...folded.running.flatMap((running) => stillCounted(running, folded))];
}

/** The latest run of failed periods that outlasted `past_due_days`, and counts only since a later line was paid. */
function forgivenFailures({ terms, rules: { past_due_days }, dayAt }: Folded): Finding[] {
  const isForgiven = (term: Term | undefined): term is Term =>
    term !== undefined && hasFailed(term.opening) && !term.unpaid;
  const runs = terms.flatMap((first) => {
    if (past_due_days === null || !isForgiven(first) || isForgiven(first.previous)) return [];
    let last = first;
    while (isForgiven(last.next?.term) && last.next.term.previous === last) last = last.next.term;
    if (last === first || !last.next || last.next.at - first.at <= past_due_days * DAY_MS) return [];
    const description = `No payment from ${first.opening.line.id} (${dayAt(first.at)}) to ${last.opening.line.id} succeeded. A later line is paid, so that time counts, with no churn`;
    return finding(
      'failed_payment',
      first.opening,
      worth(first),
      [first.opening.line, last.opening.line],
      description,
    );
  });
  return runs.slice(-1);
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
