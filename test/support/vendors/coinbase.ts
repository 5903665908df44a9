// Stands in for the Checkouts API of Coinbase Business. A checkout is pending until a test settles it.
import { createHmac, generateKeyPairSync, randomUUID, verify } from 'node:crypto';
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

const STATUSES = { succeeded: 'COMPLETED', pending: 'ACTIVE', declined: 'EXPIRED' };
const REFUND_STATUSES = { succeeded: 'COMPLETED', pending: 'PENDING', declined: 'FAILED' };
const UUID_V4 = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;
const AMOUNT = /^\d+(\.\d{1,2})?$/;

const failure = (status: number, errorType: string, errorMessage: string): Reply => [
  status,
  { errorType, errorMessage },
];
const invalid = (message: string) => failure(400, 'invalid_request', message);
const MISSING = failure(404, 'not_found', 'No such checkout');
const KEY_REUSED = failure(422, 'idempotency_error', 'The key had another request');

/** A key pair, with the private half as Coinbase hands it out. */
export function newCoinbaseKey(keyType: 'ecdsa' | 'ed25519' = 'ecdsa') {
  if (keyType === 'ecdsa') {
    const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
    return { publicKey, secret: privateKey.export({ type: 'sec1', format: 'pem' }).toString() };
  }
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const { d, x } = privateKey.export({ format: 'jwk' });
  const pair = Buffer.concat([Buffer.from(d, 'base64url'), Buffer.from(x, 'base64url')]);
  return { publicKey, secret: pair.toString('base64') };
}

function refundOf({ id, chargeId, amount, status, reference }: Refund) {
  return { id, checkoutId: chargeId, amount, status: REFUND_STATUSES[status], reason: `Refund ${reference}` };
}

export async function startCoinbase(keyType: 'ecdsa' | 'ed25519' = 'ecdsa') {
  const { publicKey, secret } = newCoinbaseKey(keyType);
  const settings = { apiKeyId: randomUUID(), apiKeySecret: secret, webhookSecret: newId() };
  const books = openBooks();
  const { charges, refunds } = books.levers;

  function isSigned({ method, path, headers }: Call) {
    const parts = /^Bearer (.+)\.(.+)\.(.+)$/.exec(headers.authorization ?? '')?.slice(1);
    if (!parts) return false;
    const [header, claims] = parts
      .slice(0, 2)
      .map((part) => JSON.parse(Buffer.from(part, 'base64url').toString()));
    const [algorithm, digest] = keyType === 'ecdsa' ? ['ES256', 'sha256'] : ['EdDSA', null];
    const key = { key: publicKey, dsaEncoding: 'ieee-p1363' as const };
    const now = Date.now() / 1000;
    return (
      header.alg === algorithm &&
      header.kid === settings.apiKeyId &&
      Boolean(header.nonce) &&
      claims.iss === 'cdp' &&
      claims.sub === settings.apiKeyId &&
      claims.uri === `${method} ${headers.host}${path}` &&
      claims.nbf <= now &&
      now < claims.exp &&
      verify(digest, Buffer.from(`${parts[0]}.${parts[1]}`), key, Buffer.from(parts[2], 'base64url'))
    );
  }

  /** Every currency is at par with USDC, and the fee is 1%. */
  function checkoutOf({ id, amount, currency, status, reference }: Charge) {
    const made = refunds.filter(({ chargeId }) => chargeId === id);
    const isRefunded = made.some((refund) => refund.status === 'succeeded');
    const feeAmount = (Number(amount) / 100).toFixed(2);
    return {
      id,
      url: `${standIn.url}/pay/${id}`,
      amount,
      currency: 'USDC',
      fiatAmount: amount,
      fiatCurrency: currency.toUpperCase(),
      status: isRefunded ? 'PARTIALLY_REFUNDED' : STATUSES[status],
      metadata: reference ? { runrateReference: reference } : {},
      settlement: status === 'succeeded' ? { totalAmount: amount, feeAmount, currency: 'USDC' } : undefined,
      refunds: made.map(refundOf),
    };
  }

  function createCheckout(call: Call): Reply {
    const { amount, currency, metadata, expiresAt } = JSON.parse(call.body);
    if (!AMOUNT.test(amount) || Number(amount) === 0) return invalid('Bad amount');
    if (!['USD', 'EUR', 'GBP', 'SGD'].includes(currency)) return invalid('Unsupported currency');
    if (Date.parse(expiresAt) <= Date.now()) return invalid('expiresAt has passed');
    charges.push({
      id: newId(),
      reference: metadata.runrateReference,
      amount,
      currency: currency.toLowerCase(),
      status: books.nextOutcome('pending').status,
      createdAtMs: Date.now(),
    });
    return [201, checkoutOf(charges.at(-1))];
  }

  function listCheckouts(query: URLSearchParams): Reply {
    const sinceMs = Date.parse(query.get('startTime')) || 0;
    const found = charges.filter(({ createdAtMs }) => createdAtMs >= sinceMs).reverse();
    const start = Number(query.get('pageToken'));
    const end = start + Math.min(Number(query.get('pageSize') ?? 20), 100);
    const nextPageToken = end < found.length ? String(end) : undefined;
    return [200, { checkouts: found.slice(start, end).map(checkoutOf), nextPageToken }];
  }

  // Not idempotent, since Coinbase does not say that it is.
  function createRefund(call: Call, charge: Charge): Reply {
    const { amount, reason } = JSON.parse(call.body);
    if (!AMOUNT.test(amount) || books.exceedsCharge(charge, amount))
      return invalid('That is more than is left');
    refunds.push({
      id: newId(),
      chargeId: charge.id,
      reference: reason.replace('Refund ', ''),
      amount,
      currency: charge.currency,
      status: books.nextOutcome('pending').status,
      createdAtMs: Date.now(),
    });
    return [200, { checkout: checkoutOf(charge), refund: refundOf(refunds.at(-1)) }];
  }

  function withCharge(id: string, reply: (charge: Charge) => Reply): Reply {
    const charge = charges.find((made) => made.id === id);
    return charge ? reply(charge) : MISSING;
  }

  function answer(call: Call): Reply {
    if (!isSigned(call)) return failure(401, 'unauthorized', 'Bad token');
    const key = call.headers['x-idempotency-key'] as string | undefined;
    if (key && !UUID_V4.test(key)) return invalid('The idempotency key is not a version 4 UUID');
    const routes: Parameters<typeof route>[1] = {
      'POST /api/v1/checkouts': () => books.once(key, call, () => createCheckout(call), KEY_REUSED),
      'GET /api/v1/checkouts': () => listCheckouts(call.query),
      'GET /api/v1/checkouts/:id': (id) => withCharge(id, (charge) => [200, checkoutOf(charge)]),
      'POST /api/v1/checkouts/:id/refund': (id) => withCharge(id, (charge) => createRefund(call, charge)),
    };
    return route({ ...call, path: call.path.replace(/^\/sandbox/, '') }, routes, MISSING);
  }

  const standIn = await startStandIn({
    answer,
    mainCalls: /^POST /,
    errorBody: (status) => ({ errorType: status === 429 ? 'rate_limit_exceeded' : 'internal_server_error' }),
  });

  return {
    ...standIn,
    ...books.levers,
    settings,
    newToken: () => 'wallet',
    webhook(chargeId: string, { type, ageMs = 0, isForged = false }: WebhookOptions = {}) {
      const checkout = checkoutOf(charges.find(({ id }) => id === chargeId));
      const eventType = type ?? `checkout.payment.${checkout.status === 'EXPIRED' ? 'expired' : 'success'}`;
      const body = JSON.stringify({ ...checkout, eventType }, null, 2);
      const headers = {
        'content-type': 'application/json',
        'x-event-id': randomUUID(),
        'x-event-type': eventType,
      };
      const [seconds, names] = [Math.floor((Date.now() - ageMs) / 1000), Object.keys(headers).join(' ')];
      const signature = createHmac('sha256', isForged ? newId() : settings.webhookSecret)
        .update([seconds, names, ...Object.values(headers), body].join('.'))
        .digest('hex');
      return {
        body: Buffer.from(body),
        headers: { ...headers, 'x-hook0-signature': `t=${seconds},h=${names},v1=${signature}` },
      };
    },
  };
}
