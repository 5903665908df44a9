// A subscription has items, an item is an unbroken run of terms, and a term is one billed period.
import type { Fraction } from '#domain/money';
import type { Invoice } from '#domain/records';
import type { Charge } from '../lines/charge';
import type { Cancellation, Pause } from '../lines/notices';

/** How many near candidates a search looks at, so that the fold stays linear however many lines fall together. */
export const MAX_CONSIDERED = 8;

export interface Subscription {
  /** Null for the lines that name none, and for a contract that stands alone. */
  id: string | null;
  /** In order of their start, as are the items. */
  terms: Term[];
  items: Item[];
}

export interface Item {
  subscription: Subscription;
  terms: Term[];
  first: Term;
  last: Term;
}

/** Times are instants. */
export interface Term {
  at: number;
  opening: Charge;
  /** The opening charge, and then the prorations and credits that adjust it, in order. */
  charges: Charge[];
  end: number;
  /** The latest start of a term that follows it with no gap. */
  graceEnd: number;
  /** When the next invoice is due. In arrears, and after a pause, that is later than the end. */
  dueAt: number;
  isInArrears: boolean;
  /** Until when it counts while that invoice is missing. */
  waitEnd: number;
  /** Those that begin before it stops waiting. */
  pauses: readonly Pause[];
  /** Its item's, at any time. */
  allPauses: readonly Pause[];
  cancellation?: Cancellation;
  /** When its unused time was credited. */
  creditedAt?: number;
  /** Shares of it that were refunded, under `refunds: proportional`. */
  reductions?: Reduction[];
  /** The refund that completed its return, under `refunds: full`. */
  returned?: { at: number; line: Invoice };
  unpaid?: Unpaid;
  next?: Link;
  previous?: Term;
}

/** When a term's failed charges stop counting, unless they are paid. */
export interface Unpaid {
  at: number;
  /** The first that failed. */
  line: Invoice;
  wasEverPaid: boolean;
  /** The whole term stops, and not only its failed prorations. */
  isWhole: boolean;
}

export type LinkKind =
  /** The item's own next period. */
  | 'renewal'
  /** The item's own, begun before this one is over. */
  | 'restart'
  /** Another plan's, at this one's end. */
  | 'replacement'
  /** Another plan's, for which the rest of this one was credited or refunded. */
  | 'switch'
  /** Another plan's, dearer and longer, begun before this one is over. */
  | 'upgrade'
  /** An item that it was billed with goes on without it. */
  | 'dropped'
  /** Another subscription's, at this one's end. */
  | 'succession'
  /** A merged customer's. */
  | 'handover';

/** What follows a term, and from when. */
export interface Link {
  kind: LinkKind;
  at: number;
  term: Term;
}

export interface Reduction {
  at: number;
  refund: Invoice;
  /** Null for all of the term's charges so far. */
  charge: Charge | null;
  share: Fraction;
}

export function link(from: Term, kind: LinkKind, term: Term, at = term.at): void {
  from.next = { kind, at, term };
  if (kind !== 'dropped') term.previous ??= from;
}
