import { isLive } from '#domain/allowances';
import {
  allPackages,
  beginChange,
  type Change,
  grantPackage,
  grantWithId,
  renewGrant,
  setGrantStatus,
} from '#platform/entitlements';
import { type Books, instantOf } from '../books/books';
import { plans } from '../catalogue/catalogue';
import { LIVE_STATUSES, type Subscription, subscriptions } from './subscription';

/** Makes the customer's packages follow the change, in the same transaction. */
export async function withEntitlement(
  books: Books,
  before: Subscription | undefined,
  after: Subscription,
): Promise<Subscription> {
  const matters = (one: Subscription | undefined): string =>
    [one?.planId, one?.status === 'canceled', one?.suspended, one && anchorOf(one)].join();
  if (matters(before) === matters(after)) return after;
  const wanted = after.status === 'canceled' ? null : (await plans.get(books, after.planId)).packageCode;
  if (wanted === null && after.entitlementId === null) return after;

  const change = await beginChange(books.tx, books.nowMs, null);
  const held = after.entitlementId === null ? null : await grantWithId(books.tx, after.entitlementId);
  if (held?.package_code === wanted) {
    // One that a person has cancelled stays so.
    if (!isLive(held, books.nowMs)) return after;
    const anchorMs = anchorOf(after);
    const grant = held.anchor_ms === anchorMs ? held : await renewGrant(change, held, { anchorMs });
    if (after.suspended !== before?.suspended)
      await setGrantStatus(change, grant, after.suspended ? 'suspended' : 'active', 'Billing');
    return after;
  }

  const entitlementId = wanted === null ? null : await grantFor(books, change, after, wanted);
  if (held) {
    const { status } = await grantWithId(books.tx, held.id);
    if (status !== 'cancelled') await setGrantStatus(change, held, 'cancelled', 'Billing');
    if (status !== 'cancelled' && held.is_base) await restoreDisplaced(books, change, after);
  }
  return { ...after, entitlementId };
}

/** A trial has its own allowance, and the first paid period a fresh one. No change of plan brings another. */
function anchorOf({ status, createdAt, trialEnd }: Subscription): number {
  return instantOf(status === 'trialing' ? createdAt : (trialEnd ?? createdAt));
}

async function grantFor(
  books: Books,
  change: Change,
  subscription: Subscription,
  packageCode: string,
): Promise<string | null> {
  const { id, customerId, suspended } = subscription;
  if ((await allPackages(books.tx, packageCode)).length === 0) {
    await books.tellSeller(
      `${customerId} did not get the package ${packageCode}`,
      `The plan of the subscription ${id} grants it, but it has been deleted.`,
    );
    return null;
  }
  const order = { holder: `customer:${customerId}`, packageCode, source: 'billing', externalId: id } as const;
  const grant = await grantPackage(change, { ...order, anchorMs: anchorOf(subscription) });
  if (suspended) await setGrantStatus(change, grant, 'suspended', 'Billing');
  return grant.id;
}

/** A customer has one base package at a time, so another subscription of theirs may have lost its own to this one. */
async function restoreDisplaced(
  books: Books,
  change: Change,
  { id, customerId }: Subscription,
): Promise<void> {
  for (const other of (
    await subscriptions.where(books, { customerId, status: LIVE_STATUSES })
  ).toReversed()) {
    if (other.id === id || other.entitlementId === null) continue;
    const { is_base, package_code } = await grantWithId(books.tx, other.entitlementId);
    if (!is_base) continue;
    await subscriptions.save(books, {
      ...other,
      entitlementId: await grantFor(books, change, other, package_code),
    });
    return;
  }
}
