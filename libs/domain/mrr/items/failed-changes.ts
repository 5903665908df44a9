// Rule 12: a change whose payment failed does not take away the time that was paid for before it.
import { groupBy } from '#domain/collections';
import type { Invoice } from '#domain/records';
import { type Charge, hasFailed, isCredit, isPaid } from '../lines/charge';
import type { Subscription, Term } from './model';

/** The lines of each such change, with the paid line that it would cut short. Call it once the unpaid are marked. */
export function failedChanges(subscriptions: readonly Subscription[]): Map<Invoice, Invoice> {
  const found = new Map<Invoice, Invoice>();
  for (const { terms } of subscriptions) {
    const lost = groupBy(
      terms.filter(({ unpaid, opening }) => unpaid?.isWhole && hasFailed(opening)),
      ({ at }) => at,
    );
    for (const paid of lost.size === 0 ? [] : terms) {
      for (const { lines } of changeOf(paid, lost))
        for (const line of lines) found.set(line, paid.opening.line);
    }
  }
  return found;
}

function changeOf(paid: Term, lost: Map<number, Term[]>): Charge[] {
  const { opening, charges, creditedAt, returned, next, end } = paid;
  const credits = charges.filter(({ start }) => start === creditedAt).filter(isCredit);
  const isGivenUp = returned !== undefined || (creditedAt !== undefined && !credits.some(hasFailed));
  if (!isPaid(opening) || isGivenUp) return [];
  const begun = creditedAt === undefined ? next?.term : lost.get(creditedAt)?.[0];
  if (!begun?.unpaid?.isWhole || begun.unpaid.at >= end) return [];

  const change = [...credits];
  for (let term: Term | undefined = begun; term && term.at < end - opening.slackMs; term = term.next?.term)
    change.push(...term.charges);
  return change.filter(hasFailed);
}
