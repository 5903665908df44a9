// Stands in for the parts of Stripe's API that take payments.
import { createHmac } from 'node:crypto';
import {
  type Call,
  type Charge,
  newId,
  openBooks,
  type Refund,
  type Reply,
  route,
  startStandIn,
  type WebhookOptions,
} from './payment-stand-in';

/** `declining` and `authenticating` can be saved, and fail every charge; `refused` and `challenged` cannot be saved. */
type Kind = 'card' | 'declining' | 'authenticating' | 'refused' | 'challenged' | 'bank_account';

const DECLINE_CODES = { declining: 'insufficient_funds', authenticating: 'authentication_required' };
const STATUSES = { succeeded: 'succeeded', pending: 'processing', declined: 'requires_payment_method' };
const EVENTS = { succeeded: 'succeeded', pending: 'processing', declined: 'payment_failed' };

const invalid = (code: string, message: string, status = 400): Reply => [
  status,
  { error: { type: 'invalid_request_error', code, message } },
];
const MISSING = invalid('resource_missing', 'No such object', 404);
const KEY_REUSED: Reply = [
  400,
  { error: { type: 'idempotency_error', message: 'The key had other parameters' } },
];

function cardError(declineCode = 'generic_decline') {
  const code = declineCode === 'authentication_required' ? declineCode : 'card_declined';
  return { type: 'card_error', code, decline_code: declineCode, message: 'The card was declined.' };
}

function listOf(items: { id: string }[], query: URLSearchParams): Reply {
  const newestFirst = items.toReversed();
  const start = newestFirst.findIndex(({ id }) => id === query.get('starting_after')) + 1;
  const end = start + Number(query.get('limit') ?? 10);
  return [200, { object: 'list', data: newestFirst.slice(start, end), has_more: end < items.length }];
}

const metadataOf = ({ reference }: Charge) => (reference ? { runrate_reference: reference } : {});

/** The fee is 3%. */
function intentOf(charge: Charge, isExpanded = false) {
  const { id, amount, currency, status } = charge;
  const transaction = { currency, fee: Math.round((Number(amount) * 3) / 100) };
  const latestCharge = isExpanded ? { balance_transaction: transaction } : `ch_${id}`;
  return {
    id,
    object: 'payment_intent',
    amount,
    currency,
    status: STATUSES[status],
    metadata: metadataOf(charge),
    latest_charge: status === 'succeeded' ? latestCharge : null,
    last_payment_error: status === 'declined' ? cardError(charge.declineCode) : null,
  };
}

function refundOf(refund: Refund) {
  const status = refund.status === 'declined' ? 'failed' : refund.status;
  return { id: refund.id, object: 'refund', amount: refund.amount, status, metadata: metadataOf(refund) };
}

export async function startStripePayments() {
  const settings = { apiKey: newId('sk_test_'), webhookSecret: newId('whsec_') };
  const books = openBooks();
  const { charges, refunds } = books.levers;
  const customers: { id: string; email: string | null; metadata: object }[] = [];
  const methods = new Map<string, { kind: Kind; customer: string | null }>();
  const setups = new Map<string, { customer: string; token: string | null }>();

  function newToken(kind: Kind = 'card', customer: string | null = null) {
    const id = newId('pm_');
    methods.set(id, { kind, customer });
    return id;
  }

  function showMethod(id: string, isExpanded: boolean): Reply {
    if (!methods.has(id)) return MISSING;
    const { kind, customer } = methods.get(id);
    const details =
      kind === 'bank_account'
        ? { type: 'us_bank_account', us_bank_account: { last4: '6789', routing_number: '110000000' } }
        : { type: 'card', card: { brand: 'visa', last4: '4242', exp_month: 12, exp_year: 2034 } };
    const owner = (isExpanded && customers.find((known) => known.id === customer)) || customer;
    return [200, { id, customer: owner, billing_details: { name: 'Ada Payer' }, ...details }];
  }

  function saveMethod(form: URLSearchParams): Reply {
    const method = methods.get(form.get('payment_method'));
    if (method.kind === 'refused') return [402, { error: cardError() }];
    if (method.kind === 'challenged') return [200, { id: newId('seti_'), status: 'requires_action' }];
    method.customer = form.get('customer');
    return [200, { id: newId('seti_'), status: 'succeeded' }];
  }

  function createIntent(form: URLSearchParams): Reply {
    const [token, customer, currency] = ['payment_method', 'customer', 'currency'].map((name) =>
      form.get(name),
    );
    const amount = Number(form.get('amount'));
    const method = methods.get(token);
    if (!method?.customer || method.customer !== customer)
      return invalid('resource_missing', 'The customer has no such payment method');
    if (form.get('confirm') !== 'true' || form.get('off_session') !== 'true')
      return invalid('parameter_missing', 'Only confirmed off-session payments are served here');
    if (amount < 50) return invalid('amount_too_small', 'The amount is under the minimum');

    const declineCode = DECLINE_CODES[method.kind];
    const outcome = declineCode
      ? { status: 'declined' as const, declineCode }
      : books.nextOutcome(method.kind === 'bank_account' ? 'pending' : 'succeeded');
    const reference = form.get('metadata[runrate_reference]');
    const charge = {
      id: newId('pi_'),
      reference,
      amount,
      currency,
      token,
      customer,
      createdAtMs: Date.now(),
      ...outcome,
    };
    charges.push(charge);
    if (charge.status !== 'declined') return [200, intentOf(charge, form.has('expand[0]'))];
    return [402, { error: { ...cardError(charge.declineCode), payment_intent: intentOf(charge) } }];
  }

  function createRefund(form: URLSearchParams): Reply {
    const charge = charges.find(({ id }) => id === form.get('payment_intent'));
    const amount = Number(form.get('amount'));
    if (!charge) return MISSING;
    if (books.exceedsCharge(charge, amount)) return invalid('amount_too_large', 'That is more than is left');
    refunds.push({
      id: newId('re_'),
      chargeId: charge.id,
      reference: form.get('metadata[runrate_reference]'),
      amount,
      currency: charge.currency,
      status: books.nextOutcome('succeeded').status,
      createdAtMs: Date.now(),
    });
    return [200, refundOf(refunds.at(-1))];
  }

  function answer(call: Call): Reply {
    const { query, headers } = call;
    if (headers.authorization !== `Bearer ${settings.apiKey}`)
      return invalid('invalid_api_key', `Unknown key: ${headers.authorization}`, 401);
    const form = new URLSearchParams(call.body);
    if (form.has('payment_method_types[0]'))
      return invalid('parameter_unknown', 'payment_method_types is gone');
    const isExpanded = query.has('expand[0]');

    const routes: Parameters<typeof route>[1] = {
      'GET /v1/payment_methods/:id': (id) => showMethod(id, isExpanded),
      'POST /v1/setup_intents': () => saveMethod(form),
      'GET /v1/customers': () =>
        listOf(
          customers.filter(({ email }) => email === query.get('email')),
          query,
        ),
      'POST /v1/customers': () => {
        const metadata = { runrate_payer: form.get('metadata[runrate_payer]') };
        customers.push({ id: newId('cus_'), email: form.get('email'), metadata });
        return [200, customers.at(-1)];
      },
      'POST /v1/payment_intents': () => createIntent(form),
      'GET /v1/payment_intents': () => {
        const sinceMs = Number(query.get('created[gte]')) * 1000;
        const found = charges.filter(
          (made) => made.customer === query.get('customer') && made.createdAtMs >= sinceMs,
        );
        return listOf(
          found.map((charge) => intentOf(charge)),
          query,
        );
      },
      'GET /v1/payment_intents/:id': (id) => {
        const charge = charges.find((made) => made.id === id);
        return charge ? [200, intentOf(charge, isExpanded)] : MISSING;
      },
      'POST /v1/refunds': () => createRefund(form),
      'GET /v1/refunds': () =>
        listOf(
          refunds.filter(({ chargeId }) => chargeId === query.get('payment_intent')).map(refundOf),
          query,
        ),
      'POST /v1/checkout/sessions': () => {
        const id = newId('cs_test_');
        setups.set(id, { customer: form.get('customer'), token: null });
        return [200, { id, url: `${standIn.url}/pay/${id}` }];
      },
      'GET /v1/checkout/sessions/:id': (id) => {
        if (!setups.has(id)) return MISSING;
        const { token } = setups.get(id);
        const intent = { status: token ? 'succeeded' : 'requires_payment_method', payment_method: token };
        return [200, { id, setup_intent: isExpanded ? intent : `seti_${id}` }];
      },
    };
    const key = call.method === 'POST' ? headers['idempotency-key'] : undefined;
    return books.once(key, call, () => route(call, routes, MISSING), KEY_REUSED);
  }

  const standIn = await startStandIn({
    answer,
    mainCalls: /^POST \/v1\/(payment_intents|refunds)$/,
    errorBody: (status) => ({ error: { type: status === 429 ? 'invalid_request_error' : 'api_error' } }),
  });

  return {
    ...standIn,
    ...books.levers,
    settings,
    customers,
    /** What Stripe.js would give the payer's browser. */
    newToken: (kind?: Kind) => newToken(kind),
    /** The payer saves a method on the hosted page. */
    completeSetup(setupId: string, kind?: Kind) {
      const setup = setups.get(setupId);
      setup.token = newToken(kind, setup.customer);
    },
    webhook(chargeId: string, { type, ageMs = 0, isForged = false }: WebhookOptions = {}) {
      const charge = charges.find(({ id }) => id === chargeId);
      type ??= `payment_intent.${EVENTS[charge.status]}`;
      const event = { id: newId('evt_'), object: 'event', type, data: { object: intentOf(charge) } };
      const body = JSON.stringify(event, null, 2);
      const seconds = Math.floor((Date.now() - ageMs) / 1000);
      const secret = isForged ? newId() : settings.webhookSecret;
      const signature = createHmac('sha256', secret).update(`${seconds}.${body}`).digest('hex');
      return {
        body: Buffer.from(body),
        headers: { 'content-type': 'application/json', 'stripe-signature': `t=${seconds},v1=${signature}` },
      };
    },
  };
}
