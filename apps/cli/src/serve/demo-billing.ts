import type { ApiClient } from '../client/api-client';

const FEATURES = [
  { code: 'members', name: 'Team members', type: 'limit' },
  { code: 'ai.credits', name: 'AI credits', type: 'limit', reset_type: 'monthly' },
  { code: 'audit.log', name: 'Audit log', type: 'boolean' },
];
const PACKAGES = [
  { code: 'launch', name: 'Launch', is_base_package: true, features: { members: 5, 'ai.credits': 500 } },
  {
    code: 'scale',
    name: 'Scale',
    is_base_package: true,
    features: { members: 25, 'ai.credits': 5_000, 'audit.log': true },
  },
];
const METRIC = { id: 'requests', name: 'API requests', unit: 'request', unitAmount: 0.04 };
const COUPON = { id: 'WELCOME', name: 'Welcome', percentOff: 20, duration: 'once' };
const PLANS = [
  {
    id: 'launch',
    name: 'Launch',
    amount: 3_900,
    currency: 'usd',
    metrics: [METRIC.id],
    packageCode: 'launch',
  },
  { id: 'scale', name: 'Scale', amount: 19_900, currency: 'usd', metrics: [METRIC.id], packageCode: 'scale' },
];

const CARD = { provider: 'test', token: 'ok' };

/** They have no mail address and no real provider, so billing them contacts nobody. */
const SUBSCRIBERS = [
  {
    id: 'alder',
    name: 'Alder Labs',
    country: 'US',
    pays: CARD,
    terms: { planId: 'scale' },
    members: 14,
    credits: 4_200,
  },
  {
    id: 'brook',
    name: 'Brook Studio',
    country: 'GB',
    pays: CARD,
    terms: { planId: 'launch', couponId: COUPON.id },
    members: 5,
    credits: 120,
  },
  {
    id: 'cairn',
    name: 'Cairn GmbH',
    country: 'DE',
    pays: { provider: 'bank_transfer' },
    terms: { planId: 'scale' },
    members: 8,
    credits: 900,
  },
  {
    id: 'dune',
    name: 'Dune Works',
    country: 'AU',
    pays: CARD,
    terms: { planId: 'launch', trialDays: 14 },
    members: 2,
    credits: 310,
  },
];
const BOOST = {
  customer_id: 'brook',
  feature: 'audit.log',
  boost_type: 'enable',
  duration_type: 'permanent',
};

/** Gives the demo a few customers whom Runrate itself bills and entitles. What is there already stays as it is. */
export async function furnishBilling(client: ApiClient): Promise<void> {
  for (const feature of FEATURES) await ensure(client, '/api/entitlements/features', feature.code, feature);
  for (const one of PACKAGES) await ensure(client, '/api/entitlements/packages', one.code, one);
  await ensure(client, '/api/v1/metrics', METRIC.id, METRIC);
  await ensure(client, '/api/v1/coupons', COUPON.id, COUPON);
  for (const plan of PLANS) await ensure(client, '/api/v1/plans', plan.id, plan);
  for (const subscriber of SUBSCRIBERS) await subscribe(client, subscriber);
}

/** True if it was missing. */
async function ensure(client: ApiClient, route: string, id: string, record: object): Promise<boolean> {
  if (await client.find(`${route}/${id}`, {})) return false;
  await client.post(route, {}, JSON.stringify(record));
  return true;
}

async function subscribe(client: ApiClient, subscriber: (typeof SUBSCRIBERS)[number]): Promise<void> {
  const { id, name, country, pays, terms, members, credits } = subscriber;
  const post = (route: string, body: object) => client.post(route, {}, JSON.stringify(body));
  const subscriptionId = `${id}-1`;
  if (await ensure(client, '/api/v1/customers', id, { id, name, country }))
    await post('/api/v1/payment-methods', { customerId: id, ...pays });
  if (
    !(await ensure(client, '/api/v1/subscriptions', subscriptionId, {
      id: subscriptionId,
      customerId: id,
      ...terms,
    }))
  )
    return;
  await post('/api/v1/usage', { id: 'demo', subscriptionId, metricId: METRIC.id, quantity: credits * 20 });
  await post('/api/entitlements/usage', { customer_id: id, feature: 'members', quantity: members });
  await post('/api/entitlements/usage', { customer_id: id, feature: 'ai.credits', quantity: credits });
  if (id === BOOST.customer_id) await post('/api/entitlements/boosts', BOOST);
}
