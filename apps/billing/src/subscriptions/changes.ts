// What people do to a running subscription.
import { conflict } from '#platform/http';
import type { Billing } from '../books/billing';
import { type Books, instantOf, type Reading } from '../books/books';
import type { Call } from '../books/call';
import { plans } from '../catalogue/catalogue';
import { type Billable, invoices } from '../invoices/invoice';
import { beingRefunded } from '../invoices/reversals';
import { writeLetter } from '../letters/letter';
import { type Change, commit } from './commit';
import { creditForUnusedTime, hasOtherCycle, rateOf, restOfPeriod } from './fees';
import { ending, liveSubscription, renewal } from './renewal';
import { shownSubscription, type Subscription, withInternal } from './subscription';
import { countRedemption, planOnSale, type Terms, withTerms } from './terms';

export interface Amendment extends Terms {
  planId?: string;
  /** True by default. Otherwise the new price waits for the next period. */
  prorate?: boolean;
  cancelAtPeriodEnd?: boolean;
}

export interface Cancellation {
  atPeriodEnd?: boolean;
  /** Credit the unused time. */
  prorate?: boolean;
  reason?: string;
}

/** What the amendment would do now. A preview shows this, and `amend` commits it. */
export async function amendment(reading: Reading, before: Subscription, asked: Amendment): Promise<Change> {
  const { planId = before.planId, prorate = true, cancelAtPeriodEnd = before.cancelAtPeriodEnd } = asked;
  const plan = await (planId === before.planId ? plans.get(reading, planId) : planOnSale(reading, planId));
  if (plan.currency !== before.currency)
    throw conflict(
      `The plan is in ${plan.currency}, and the subscription in ${before.currency}. Cancel it and start another.`,
    );
  const subscription = withCancellation(
    await withTerms(reading, before, plan, asked),
    cancelAtPeriodEnd,
    reading.nowMs,
  );

  const isRepriced = (['planId', 'quantity', 'customAmount'] as const).some(
    (field) => subscription[field] !== before[field],
  );
  if (isRepriced && before.suspended)
    throw conflict('The subscription is suspended. Pay or void its uncollectible invoice first.');
  if (!isRepriced || !prorate || before.status === 'trialing') return { subscription, charges: [] };

  const credit = await unusedTime(reading, before);
  if (hasOtherCycle(before, plan)) {
    const renewed = await renewal(reading, subscription, reading.nowMs);
    return { ...renewed, charges: [...credit, ...renewed.charges] };
  }
  const billed = rateOf(subscription, plan);
  return {
    subscription: withInternal(subscription, { billed }),
    charges: [...credit, restOfPeriod(subscription, billed, reading.nowMs)],
  };
}

export async function amend(books: Books, before: Subscription, asked: Amendment): Promise<void> {
  if (asked.cancelAtPeriodEnd && isLapsed(books, before)) return cancel(books, before, {});
  const change = await amendment(books, before, asked);
  await countRedemption(books, before, asked);
  const { id, customerId, cancelAtPeriodEnd } = await commit(books, before, change);
  if (cancelAtPeriodEnd && !before.cancelAtPeriodEnd)
    await writeLetter(books, customerId, { kind: 'canceled', subscriptionId: id });
}

export async function cancel(
  books: Books,
  before: Subscription,
  { atPeriodEnd, prorate, reason }: Cancellation,
): Promise<void> {
  const told = { ...before, cancelReason: reason ?? before.cancelReason };
  if (atPeriodEnd && !isLapsed(books, before)) {
    await commit(books, before, { subscription: withCancellation(told, true, books.nowMs), charges: [] });
    if (before.cancelAtPeriodEnd) return;
  } else {
    const ended = await ending(books, { ...told, cancelAtPeriodEnd: false }, books.nowMs);
    // Time that was never paid for is not given back.
    const credit = prorate && !before.suspended ? await unusedTime(books, before) : [];
    await commit(books, before, {
      ...ended,
      charges: [...credit.filter(({ amount }) => amount !== 0), ...ended.charges],
    });
  }
  await writeLetter(books, before.customerId, { kind: 'canceled', subscriptionId: before.id });
}

/** Suspended past its period's end, so there is no end left to wait for. */
function isLapsed({ nowMs }: Reading, { currentPeriodEnd }: Subscription): boolean {
  return instantOf(currentPeriodEnd) <= nowMs;
}

function withCancellation(
  subscription: Subscription,
  cancelAtPeriodEnd: boolean,
  nowMs: number,
): Subscription {
  if (!cancelAtPeriodEnd) return { ...subscription, cancelAtPeriodEnd, canceledAt: null, cancelReason: null };
  return {
    ...subscription,
    cancelAtPeriodEnd,
    canceledAt: subscription.canceledAt ?? new Date(nowMs).toISOString(),
  };
}

async function unusedTime(reading: Reading, subscription: Subscription): Promise<Billable[]> {
  const { billed } = subscription.internal;
  if (!billed?.invoiceId) return [];
  const invoice = await invoices.get(reading, billed.invoiceId);
  if ((await beingRefunded(reading, invoice)) > 0)
    throw conflict(
      `A refund of the invoice ${invoice.number} is under way, so its unused time cannot be credited yet`,
    );
  return [creditForUnusedTime(subscription, billed, invoice, reading.nowMs)];
}

/** Does `work` on one that has not ended, and answers with what has become of it. */
export function changeSubscription(
  billing: Billing,
  call: Call,
  id: string,
  work: (books: Books, subscription: Subscription) => Promise<void>,
) {
  return billing.perform(
    call,
    async (books) => work(books, await liveSubscription(books, id)),
    (reading) => shownSubscription(reading, id),
  );
}
