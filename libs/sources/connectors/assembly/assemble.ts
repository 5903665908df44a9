// All that a vendor says of one customer, as records. The order in which the facts arrived plays no part.
import { formatInstant } from '#domain/calendar';
import { compareText } from '#domain/collections';
import { prevailingDuration, type Customer, type Invoice, LIMITS } from '#domain/records';
import { type Fact, type FactOf, ofKind, type Price, priceIdsIn, problem, type Subscription } from '../facts';
import { type BilledLine, type OwnBill, ownBills, splitByInterval } from './billed-lines';
import { customerOf } from './customer';
import { applyPaybacks } from './paybacks';
import { applyPayments } from './payments';

export interface Assembled {
  /** Null if the vendor no longer knows anything of them. */
  customer: Partial<Customer> | null;
  lines: Partial<Invoice>[];
  problems: Fact[];
}

export function assemble(customerId: string, given: Fact[], prices: ReadonlyMap<string, Price>): Assembled {
  const facts = given
    .filter(({ kind }) => kind !== 'rejected' && kind !== 'warning')
    .sort((a, b) => compareText(a.id, b.id));
  if (facts.length === 0) return { customer: null, lines: [], problems: [] };
  const subscriptions = ofKind(facts, 'subscription');
  const idsWhere = (test: (subscription: Subscription) => boolean | undefined) =>
    new Set(subscriptions.filter(({ value }) => test(value)).map(({ id }) => id));

  const bills = ownBills(ofKind(facts, 'bill'));
  const settled = applyPayments(bills, ofKind(facts, 'payment'));
  const unconfirmed = idsWhere(({ isUnconfirmed }) => isUnconfirmed);
  for (const bill of bills) {
    const isUnpaid = bill.status === 'open' || bill.status === 'failed';
    if (isUnpaid && bill.lines.some((line) => unconfirmed.has(line.subscriptionId ?? '')))
      bill.status = 'draft';
  }
  const parts = splitByInterval(
    bills,
    idsWhere(({ hasMixedIntervals }) => hasMixedIntervals),
    prices,
  );
  const refunds = applyPaybacks(settled, ofKind(facts, 'credit'));
  const lines = [
    ...settled.bills.flatMap((bill) => bill.lines.map((line) => recordOf(bill, line, prices))),
    ...refunds,
    ...subscriptions.flatMap((fact) => cancellationsOf(fact, parts.get(fact.id) ?? [fact.id])),
    ...ofKind(facts, 'record').map(({ value }) => value),
  ];

  const { row, problems } = customerOf(customerId, facts, bills);
  for (const id of priceIdsIn(facts).filter((priceId) => prices.get(priceId)?.isAssumed)) {
    const reason =
      'The price cannot be read any more. It is taken as monthly, which is exact for periods of whole months';
    problems.push(problem('warning', customerId, `price ${id} of ${customerId}`, reason));
  }
  return { customer: row, lines: lines.map((line) => ({ ...line, customer_id: customerId })), problems };
}

const optionalInstant = (instant: number | null) => (instant === null ? null : formatInstant(instant));

function recordOf(bill: OwnBill, line: BilledLine, prices: ReadonlyMap<string, Price>): Partial<Invoice> {
  const isRecurring = line.priceId !== null;
  const isMetered = line.isMetered || prices.get(line.priceId ?? '')?.isMetered;
  return {
    id: line.recordId,
    type: isRecurring ? 'subscription' : 'one-time',
    date: formatInstant(bill.date),
    amount_cents: line.amount,
    currency: bill.currency,
    plan_id: line.priceId,
    subscription_id: line.subscriptionId,
    start_date: isRecurring ? optionalInstant(line.start) : null,
    end_date: isRecurring ? optionalInstant(line.end) : null,
    quantity: line.quantity,
    discount: line.discount || null,
    discount_duration: prevailingDuration(line.discount, line.discountParts),
    tax: line.tax || null,
    fee: line.fee || null,
    // Only a proration may be negative. Null lets the rules scale a short first period.
    prorated: line.amount < 0 || (isRecurring && line.isProration) ? true : null,
    // A change of plan that counted while it was pending must not stop for the hour in which its bill is a draft.
    status:
      bill.status === 'draft' && isRecurring && line.isProration && line.pendingId ? 'open' : bill.status,
    paid_date: optionalInstant(bill.paidAt),
    failed_date: optionalInstant(bill.failedAt),
    attempt_count: bill.attempts,
    payment_method: bill.paymentMethod,
    pricing_model: isMetered ? 'metered' : null,
    invoice_number: bill.number,
    description: line.description?.replaceAll('\0', '').slice(0, LIMITS.textLength).toWellFormed(),
  };
}

function cancellationsOf(
  { value: { ending } }: FactOf<'subscription'>,
  ids: Iterable<string>,
): Partial<Invoice>[] {
  if (ending === null) return [];
  return [...ids].map((id) => ({
    id: `${id}:cancellation`,
    type: 'cancellation',
    subscription_id: id,
    date: formatInstant(Math.min(ending.requestedAt, ending.effectiveAt)),
    start_date: formatInstant(ending.effectiveAt),
    cancel_reason: ending.reason,
  }));
}
