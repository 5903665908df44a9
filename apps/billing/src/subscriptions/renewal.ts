// What time brings to a subscription.
import { conflict } from '#platform/http';
import { type Books, instantOf, isoOf, type Reading } from '../books/books';
import { plans } from '../catalogue/catalogue';
import { writeLetter } from '../letters/letter';
import { usageCharges } from '../usage/usage-charges';
import { type Change, commit } from './commit';
import { beginPeriod } from './fees';
import { type Subscription, subscriptionEvent, subscriptions } from './subscription';

/** The usage so far, and the fee of the period that begins at `startMs`. */
export async function renewal(reading: Reading, before: Subscription, startMs: number): Promise<Change> {
  const { subscription, charges } = beginPeriod(before, await plans.get(reading, before.planId), startMs);
  const isWholePeriod =
    before.currentPeriodEnd === isoOf(startMs) &&
    before.billingCycleAnchor === subscription.billingCycleAnchor;
  const usage = await usageCharges(
    reading,
    before,
    startMs,
    isWholePeriod ? subscription.currentPeriodEnd : null,
  );
  return { subscription, charges: [...charges, ...usage], usageUntilMs: startMs };
}

/** The usage of a subscription that has ended. One that was ended by a request includes that very instant. */
async function lastUsage(reading: Reading, subscription: Subscription): Promise<Change> {
  const usageUntilMs = instantOf(subscription.endedAt ?? '') + Number(!subscription.cancelAtPeriodEnd);
  return {
    subscription,
    charges: await usageCharges(reading, subscription, usageUntilMs, null),
    usageUntilMs,
  };
}

export async function ending(reading: Reading, before: Subscription, atMs: number): Promise<Change> {
  const endedAt = isoOf(atMs);
  const subscription: Subscription = {
    ...before,
    status: 'canceled',
    canceledAt: before.canceledAt ?? endedAt,
    endedAt,
  };
  return lastUsage(reading, subscription);
}

/** Null for one that has ended or is suspended. */
export async function endOfPeriod(reading: Reading, subscription: Subscription): Promise<Change | null> {
  if (subscription.status === 'canceled' || (subscription.suspended && !subscription.cancelAtPeriodEnd))
    return null;
  return (subscription.cancelAtPeriodEnd ? ending : renewal)(
    reading,
    subscription,
    instantOf(subscription.currentPeriodEnd),
  );
}

export async function endPeriodIfDue(books: Books, id: string): Promise<void> {
  await caughtUp(books, await subscriptions.get(books, id));
}

/** A request can come before the job that renews, and must not work on a period that is over. */
export async function liveSubscription(books: Books, id: string, customerId?: string): Promise<Subscription> {
  const subscription = await caughtUp(books, await subscriptions.get(books, id, customerId));
  if (subscription.status === 'canceled')
    throw conflict(`The subscription ended at ${subscription.endedAt}. Start a new one.`);
  return subscription;
}

async function caughtUp(books: Books, stored: Subscription): Promise<Subscription> {
  let subscription = stored;
  while (instantOf(subscription.currentPeriodEnd) <= books.nowMs) {
    const then = books.at(instantOf(subscription.currentPeriodEnd));
    const change = await endOfPeriod(then, subscription);
    if (!change) break;
    subscription = await commit(then, subscription, change);
  }
  return subscription;
}

export async function warnOfTrialEnd(books: Books, id: string): Promise<void> {
  const subscription = await subscriptions.get(books, id);
  if (subscription.status !== 'trialing' || subscription.internal.isWarned) return;
  await subscriptions.save(books, {
    ...subscription,
    internal: { ...subscription.internal, isWarned: true },
  });
  await books.announce('customer.subscription.trial_will_end', subscriptionEvent(subscription));
  if (!subscription.cancelAtPeriodEnd)
    await writeLetter(books, subscription.customerId, { kind: 'trial-ends', subscriptionId: id });
}

/** For usage that is reported after the last invoice. */
export async function billLateUsage(books: Books, id: string): Promise<void> {
  const subscription = await subscriptions.get(books, id);
  await commit(books, subscription, await lastUsage(books, subscription));
}
