// Every event that can leave Runrate, with an example of its data.
const SOURCE = '6f1c2a9e-0b7d-4c55-9a31-2d8e5f4b7c10';

const movement = (type: string, mrr_before: number, mrr_after: number) => ({
  customer_id: 'cus_1',
  customer_name: 'Example Ltd' as string | null,
  customer_email: 'billing@example.com' as string | null,
  data_source: SOURCE,
  date: '2025-06-15',
  type,
  subtype: null as string | null,
  subtype_detail: null as string | null,
  currency: 'usd',
  mrr_change: mrr_after - mrr_before,
  mrr_before,
  mrr_after,
  plan_ids: ['pro'],
});

const customer = {
  id: 'cus_1',
  name: 'Example Ltd',
  email: 'billing@example.com',
  country: 'US',
  state: null,
  currency: 'usd',
  created_date: '2025-06-15',
  trial_started: null,
  trial_end_date: null,
  custom_variables: {},
  data_source: SOURCE,
};

const invoice = (status: string) => ({
  id: 'inv_1',
  invoice_number: 'A-1001',
  customer_id: 'cus_1',
  subscription_id: 'sub_1',
  plan_id: 'pro',
  date: '2025-06-15',
  amount_cents: 9900,
  currency: 'usd',
  status,
  data_source: SOURCE,
});

const alert = { month: '2025-06', percent: 6.25, threshold: 5 };

const holder = { customer_id: 'cus_1', namespace_id: null, user_id: null };

const limit = (threshold: number) => ({
  ...holder,
  feature_code: 'ai.credits',
  threshold,
  used: threshold,
  limit: 100,
  resets_at: '2025-07-01T00:00:00Z',
});

const boost = {
  ...holder,
  boost_id: 'bst_1',
  feature_code: 'ai.credits',
  boost_type: 'add_limit',
  limit_value: 50,
  duration_type: 'cycle_bound',
  expires_at: '2025-07-01T00:00:00Z',
};

const billed = (status: string) => ({
  invoiceId: 'in_1',
  number: 'INV-000001',
  customerId: 'cus_1',
  subscriptionId: 'sub_1',
  status,
  amount: 9900,
  amountDue: status === 'paid' ? 0 : 9900,
  currency: 'usd',
});

const payment = (status: string, failureCode: string | null) => ({
  paymentId: '0d9b6a1e-5c47-4f0b-8e2a-7b3c9d1f6e54',
  invoiceId: 'in_1',
  customerId: 'cus_1',
  status,
  amount: 9900,
  currency: 'usd',
  provider: 'stripe',
  failureCode,
});

const subscription = (status: string) => ({
  subscriptionId: 'sub_1',
  customerId: 'cus_1',
  planId: 'pro',
  quantity: 1,
  status,
  currentPeriodEnd: '2025-07-15T12:00:00.000Z',
  cancelAtPeriodEnd: false,
  trialEnd: status === 'trialing' ? '2025-07-15T12:00:00.000Z' : null,
});

export const EVENT_SAMPLES = {
  'movement.new': movement('new', 0, 9900),
  'movement.expansion': movement('expansion', 9900, 14900),
  'movement.contraction': movement('contraction', 14900, 9900),
  'movement.churn': movement('churn', 9900, 0),
  'movement.reactivation': movement('reactivation', 0, 9900),
  'churn.scheduled': {
    customer_id: 'cus_1',
    subscription_id: 'sub_1',
    takes_effect: '2025-07-15',
    cancel_reason: 'Too expensive',
    data_source: SOURCE,
  },
  failed_payment: invoice('failed'),
  'invoice.paid': { ...invoice('paid'), ...billed('paid') },
  'customer.created': customer,
  'customer.updated': customer,
  'plan.created': {
    id: 'pro',
    name: 'Pro',
    billing_freq: 'month',
    billing_freq_count: 1,
    currency: 'usd',
    product_name: null,
    data_source: SOURCE,
  },
  'data_source.import_completed': {
    data_source: SOURCE,
    records: 'invoices',
    counts: { inserted: 120, updated: 3, unchanged: 0, error: 0 },
  },
  digest: {
    frequency: 'weekly',
    first_day: '2025-06-09',
    last_day: '2025-06-15',
    currency: 'usd',
    total_mrr: 1250000,
    total_customers: 126,
    mrr_diff: 24800,
    new: 29700,
    expansion: 5000,
    contraction: 0,
    churn: -9900,
    reactivation: 0,
    warnings: [] as string[],
  },
  'alert.churn': alert,
  'alert.mrr_drop': alert,
  'month.restated': {
    month: '2025-03',
    closed_at: '2025-04-02T09:00:00.000Z',
    currency: 'usd',
    mrr_at_close: 1_250_000,
    mrr: 1_240_100,
    difference: -9900,
    upgrade_difference: 0,
  },
  limit_warning: limit(80),
  limit_reached: limit(100),
  package_changed: {
    ...holder,
    change: 'package.granted',
    grant_id: 'ent_1',
    package_code: 'pro',
    previous_package_code: 'basic',
  },
  boost_activated: boost,
  boost_expired: boost,
  'invoice.created': billed('open'),
  'invoice.payment_failed': {
    ...billed('open'),
    attemptCount: 1,
    nextPaymentAttempt: '2025-06-16T12:00:00.000Z',
  },
  'invoice.finalization_failed': { ...billed('draft'), number: null, reason: "Set the customer's country" },
  'payment.succeeded': payment('succeeded', null),
  'payment.failed': payment('failed', 'card_declined'),
  'subscription.created': subscription('active'),
  'subscription.updated': subscription('active'),
  'subscription.canceled': subscription('canceled'),
  'customer.subscription.trial_will_end': subscription('trialing'),
};

export type EventType = keyof typeof EVENT_SAMPLES;
export type EventData<Type extends EventType> = (typeof EVENT_SAMPLES)[Type];
export const EVENT_TYPES = Object.keys(EVENT_SAMPLES) as EventType[];
