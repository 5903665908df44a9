import { lastUpTo } from '#libs/collections';
import type { Invoice } from '#libs/records';
import type { Charge, IgnoreReason } from './charge';
import type { Witness } from './fold';
import { endOf } from './levels';
import type { Term } from './terms';

export function newWitness(): Witness & { ignored: Map<Invoice, IgnoreReason> } {
  const ignored = new Map<Invoice, IgnoreReason>();
  return {
    ignored,
    ignore: (line, reason) => ignored.set(line, reason),
    origins: new Map(),
    subscriptions: [],
  };
}

/** The charges that make a subscription's level at an instant, as it looks at `now`. */
export function chargesAt(terms: readonly Term[], at: number, now: number): Charge[] {
  const term = lastUpTo(terms, at);
  return term?.charges.filter((charge) => charge.start <= at && at < endOf(charge, term, now).at) ?? [];
}
