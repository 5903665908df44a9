// What a billing system says, in terms that all of them share. Times are instants in milliseconds, and amounts
// are ISO 4217 minor units.
import type { Customer, Invoice, Plan } from '#domain/records';
import type { DiscountPart } from '#domain/records';

export interface Price {
  plan: Plan;
  isMetered: boolean;
  /** The vendor no longer has it, so its interval is a guess. */
  isAssumed?: true;
}

export interface Subscription {
  trialStart: number | null;
  trialEnd: number | null;
  ending: { requestedAt: number; effectiveAt: number; reason: string | null } | null;
  /** Its first payment has not been made, so its open invoice is only an offer. */
  isUnconfirmed?: boolean;
  hasMixedIntervals?: boolean;
}

export interface Line {
  id: string;
  /** Null on a one-time line. */
  priceId: string | null;
  subscriptionId: string | null;
  /** After discount and before tax. */
  amount: number;
  discount: number;
  /** What the discount is made of. Absent if nothing is known of that, as in what release 0.1.0 stored. */
  discountParts?: DiscountPart[];
  tax: number;
  /** Its price held the tax. */
  isTaxInclusive?: boolean;
  quantity: number | null;
  start: number | null;
  end: number | null;
  /** Null if the vendor does not say. */
  isProration: boolean | null;
  isMetered?: boolean;
  description: string | null;
  /** The pending charge that it bills. */
  pendingId?: string | null;
}

export interface Bill {
  number: string | null;
  date: number;
  currency: string;
  status: Invoice['status'];
  paidAt: number | null;
  failedAt: number | null;
  attempts: number | null;
  paymentMethod: string | null;
  /** Ids by which its payments know it. */
  paymentIds: string[];
  /** Names a customer that the vendor has deleted. */
  payer?: { name: string | null; email: string | null };
  /** Not invoiced yet, so its tax is not worked out, and may still be in its amounts. */
  isPending?: true;
  lines: Line[];
}

export interface Payment {
  /** Its own id, and those of its intent and its invoice. */
  references: string[];
  at: number;
  status: 'succeeded' | 'pending' | 'failed';
  /** With tax, as are its refunds. */
  amount: number;
  currency: string;
  fee: number;
  method: string | null;
  description: string | null;
  refunds: { id: string; at: number; amount: number }[];
}

/** Takes back part of a bill. Amounts are positive, with tax. */
export interface Credit {
  billId: string | null;
  at: number;
  currency: string;
  beforePayment: number;
  afterPayment: number;
  /** The bill's lines that it names, and their shares. */
  lines: { id: string; weight: number }[];
  /** Refunds that pay it out, and so must not count again. */
  refundIds: string[];
}

export interface Problem {
  object: string;
  reason: string;
}

export interface FactValues {
  customer: Partial<Customer>;
  price: Price;
  subscription: Subscription;
  bill: Bill;
  payment: Payment;
  credit: Credit;
  /** A line that is a record already. */
  record: Invoice;
  rejected: Problem;
  warning: Problem;
}

export type FactKind = keyof FactValues;

export interface FactOf<Kind extends FactKind> {
  kind: Kind;
  id: string;
  /** Null for a price, and for a problem that is no customer's. */
  customerId: string | null;
  value: FactValues[Kind];
}

export type Fact = { [Kind in FactKind]: FactOf<Kind> }[FactKind];

export function ofKind<Kind extends FactKind>(facts: readonly Fact[], kind: Kind): FactOf<Kind>[] {
  return facts.filter((fact) => fact.kind === kind) as FactOf<Kind>[];
}

/** `rejected` is left out of the figures. A `warning` is about something that may make one wrong. */
export function problem(
  kind: 'rejected' | 'warning',
  customerId: string | null,
  object: string,
  reason: string,
): Fact {
  return { kind, id: object, customerId, value: { object, reason } };
}

export function priceIdsIn(facts: readonly Fact[]): string[] {
  const lines = ofKind(facts, 'bill').flatMap(({ value }) => value.lines);
  return [...new Set(lines.flatMap(({ priceId }) => priceId ?? []))];
}

/** Most periods are whole months, and the rules give those the right value on a monthly plan. */
export function assumedPrice(id: string, currency: string): FactOf<'price'> {
  const plan = {
    id,
    name: id,
    billing_freq: 'month',
    billing_freq_count: 1,
    currency,
    product_name: null,
  } as const;
  return { kind: 'price', id, customerId: null, value: { plan, isMetered: false, isAssumed: true } };
}
