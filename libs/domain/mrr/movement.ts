import type { Day } from '#domain/calendar';
import type { Cause } from './levels/endings';
import type { Conditions } from './levels/holdings';

export const MOVEMENT_TYPES = ['new', 'expansion', 'contraction', 'churn', 'reactivation'] as const;
export type MovementType = (typeof MOVEMENT_TYPES)[number];

export const SUBTYPES = [
  'upgrade',
  'downgrade',
  'seats',
  'add_on',
  'discount',
  'refund',
  'voluntary',
  'unpaid',
  'paused',
  'resumed',
] as const;
export type Subtype = (typeof SUBTYPES)[number];

/** What changed, whichever way MRR went. */
export const SUBTYPE_DETAILS = [
  'plan',
  'price',
  'interval',
  'seats',
  'add_on',
  'discount',
  'pause',
  'refund',
  'failed_payment',
  'cancellation',
  'lapse',
  'contract_end',
  'credit',
  'correction',
] as const;
export type SubtypeDetail = (typeof SUBTYPE_DETAILS)[number];

/** What one plan of one subscription contributed to a movement, and why. */
export interface MovementLine {
  subscriptionId: string | null;
  planId: string;
  mrr: number;
  mrrAfter: number;
  quantity: number;
  quantityAfter: number;
  terms?: Conditions;
  termsBefore?: Conditions;
  cause: Cause;
  invoiceId: string;
  /** A cancellation's. */
  reason?: string;
}

/** A customer's change in one currency over one day. */
export interface Movement {
  day: Day;
  currency: string;
  /** Null when plans, quantities or terms changed and the total did not. */
  type: MovementType | null;
  subtype: Subtype | null;
  subtypeDetail: SubtypeDetail | null;
  /** If all of it was settled on an earlier day, by a cancellation or by a line issued in advance. */
  knownDay: Day | null;
  /** It is scheduled, and has not happened yet. */
  isAhead?: true;
  mrrChange: number;
  mrrAfter: number;
  quantityChange: number;
  customerCountChange: number;
  /** How many more plans are held at zero than before. Absent if as many. */
  holds?: number;
  lines: MovementLine[];
}

export function holdsOf(lines: readonly MovementLine[]): number {
  return lines.reduce(
    (sum, { terms, termsBefore }) => sum + Number(!!terms?.held) - Number(!!termsBefore?.held),
    0,
  );
}

/** Follows whether someone is a customer through their movements, or through a share of them: paying, or held. */
export class Presence {
  private reasons = 0;

  static after(movements: readonly PresenceChange[]): Presence {
    return movements.reduce((presence, movement) => presence.add(movement), new Presence());
  }

  get isCustomer(): boolean {
    return this.reasons > 0;
  }

  add(movement: PresenceChange): this {
    this.reasons += presenceChangeOf(movement);
    return this;
  }
}

type PresenceChange = Pick<Movement, 'mrrChange' | 'mrrAfter' | 'holds'>;

/** How many more reasons there are to count the customer: currencies that they pay in, and plans that are held. */
export function presenceChangeOf({ mrrChange, mrrAfter, holds = 0 }: PresenceChange): number {
  return Number(mrrAfter > 0) - Number(mrrAfter > mrrChange) + holds;
}
