// Who buys what: customers, prices and subscriptions.
import { formatInstant } from '#domain/calendar';
import type { Fact, Subscription as SubscriptionFact } from '../facts';
import { fromOptionalSeconds, fromSeconds, priceFact, required } from '../reading';
import { customerIdOf, type Stripe, type Subscription } from './objects';

export function customerFacts(customer: Stripe.Customer): Fact[] {
  const address = customer.address?.country ? customer.address : customer.shipping?.address;
  const value = {
    name:
      customer.name ||
      customer.business_name ||
      customer.individual_name ||
      (customer.email ? null : customer.description),
    email: customer.email,
    country: address?.country,
    state: address?.state,
    currency: customer.currency,
    created_date: formatInstant(fromSeconds(customer.created, 'created')),
    custom_variables: customer.metadata,
  };
  return [{ kind: 'customer', id: customer.id, customerId: customer.id, value }];
}

function recurrenceOf(price: Stripe.Price | Stripe.Plan | undefined) {
  return price && 'interval' in price ? price : price?.recurring;
}

/** A one-time price is no plan. */
export function priceFacts(price: Stripe.Price | Stripe.Plan): Fact[] {
  const recurrence = recurrenceOf(price);
  if (!recurrence) return [];
  const product =
    price.product && typeof price.product === 'object' && 'name' in price.product ? price.product.name : null;
  const row = {
    id: price.id,
    name: price.nickname || product || price.id,
    billing_freq: recurrence.interval,
    billing_freq_count: recurrence.interval_count,
    currency: price.currency,
    product_name: product,
  };
  return [priceFact(row, recurrence.usage_type === 'metered')];
}

export function subscriptionFacts(subscription: Subscription): Fact[] {
  const { id, status, trial_start, trial_end } = subscription;
  const intervals = subscription.items.data
    .map((item) => recurrenceOf(item.price ?? item.plan))
    .map((recurrence) => `${recurrence?.interval_count} ${recurrence?.interval}`);
  const value: SubscriptionFact = {
    trialStart: fromOptionalSeconds(
      trial_start ?? (trial_end ? subscription.start_date : null),
      'trial_start',
    ),
    trialEnd: fromOptionalSeconds(trial_end, 'trial_end'),
    ending: endingOf(subscription),
    isUnconfirmed: status === 'incomplete' || status === 'incomplete_expired',
    hasMixedIntervals: new Set(intervals).size > 1,
  };
  return [{ kind: 'subscription', id, customerId: required(customerIdOf(subscription), 'customer'), value }];
}

function endingOf(subscription: Subscription): SubscriptionFact['ending'] {
  const { status, canceled_at, cancellation_details: details } = subscription;
  if (status === 'incomplete_expired') return null;
  const end =
    status === 'canceled'
      ? required(subscription.ended_at ?? canceled_at, 'ended_at')
      : scheduledEndOf(subscription);
  if (end === null) return null;
  return {
    requestedAt: fromSeconds(canceled_at ?? end, 'canceled_at'),
    effectiveAt: fromSeconds(end, 'cancel_at'),
    reason: (details?.reason === 'payment_failed' ? null : details?.feedback) ?? details?.reason ?? null,
  };
}

function scheduledEndOf({
  cancel_at,
  cancel_at_period_end,
  current_period_end,
  items,
}: Subscription): number | null {
  if (cancel_at) return cancel_at;
  if (!cancel_at_period_end) return null;
  return current_period_end ?? Math.min(...items.data.map((item) => item.current_period_end));
}
