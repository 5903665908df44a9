import { TokenRefused } from '../../apps/billing/src/payment-providers';
import { startStripePayments } from '../support/vendors/stripe-payments';
import { connect, firstTry, payer } from './fixture';

let stripe, provider, chargeRequest;

beforeEach(async () => {
  stripe = await startStripePayments();
  ({ provider, chargeRequest } = connect('stripe', stripe));
});
afterEach(() => stripe.stop());

test("saves a payer's cards under one Stripe customer", async () => {
  const first = await provider.register(stripe.newToken(), payer);
  expect(first).toEqual({
    type: 'card',
    card: { brand: 'visa', last4: '4242', expMonth: 12, expYear: 2034 },
    providerCustomerId: stripe.customers[0].id,
  });
  expect(await provider.register(stripe.newToken(), payer)).toEqual(first);
});

test.each(['refused', 'challenged', 'bank_account'])('does not save a token that is %s', async (kind) => {
  await expect(provider.register(stripe.newToken(kind), payer)).rejects.toThrow(TokenRefused);
});

test("refuses an unknown token and another customer's", async () => {
  await expect(provider.register('pm_unknown', payer)).rejects.toThrow(TokenRefused);
  const token = stripe.newToken();
  await provider.register(token, payer);
  await expect(provider.register(token, { ...payer, id: 'cust_2' })).rejects.toThrow('another customer');
});

test('never sends a card number on', async () => {
  await expect(provider.register('4242424242424242', payer)).rejects.toThrow(TokenRefused);
  expect(stripe.calls).toEqual([]);
});

test('a bank account saved on the hosted page is debited, which takes time', async () => {
  const { setupId, url } = await provider.startSetup(payer, 'usd', `${stripe.url}/back`);
  expect(url).toContain(setupId);
  expect(await provider.finishSetup(setupId)).toBeNull();
  stripe.completeSetup(setupId, 'bank_account');

  const request = await chargeRequest({}, await provider.finishSetup(setupId));
  expect(request.method.bankAccount).toEqual({
    accountHolderName: 'Ada Payer',
    last4: '6789',
    routingNumber: '110000000',
  });
  expect(await provider.charge(request)).toMatchObject({ status: 'pending', payUrl: null });
});

test.each([
  ['usd', 4900, 4900, 147],
  ['jpy', 5000, 5000, 150],
  ['huf', 123_400, 123_400, 3702],
  ['isk', 5000, 500_000, 150],
  ['ugx', 5000, 500_000, 150],
  ['mga', 500_000, 5000, 15_000],
  ['kwd', 5120, 5120, 154],
])('%s %i is %i to Stripe, with a fee of %i', async (currency, amount, sent, fee) => {
  const result = await provider.charge(await chargeRequest({ currency, amount }));
  expect(result).toEqual({ status: 'succeeded', chargeId: stripe.charges[0].id, fee });
  await provider.refund({ ...firstTry(), chargeId: result.chargeId, currency, amount });
  expect([stripe.charges[0].amount, stripe.refunds[0].amount]).toEqual([sent, sent]);
});

test.each([
  ['kwd', 5124, 'amount_too_precise'],
  ['mga', 500_050, 'amount_too_precise'],
  ['usd', 49, 'amount_too_small'],
])('%s %i is declined as %s', async (currency, amount, code) => {
  const result = await provider.charge(await chargeRequest({ currency, amount }));
  expect(result).toMatchObject({ status: 'declined', chargeId: null, code });
  expect(stripe.charges).toEqual([]);
});

test.each([
  ['declining', 'insufficient_funds'],
  ['authenticating', 'authentication_required'],
])('a %s card gives the code %s', async (kind, code) => {
  const result = await provider.charge(await chargeRequest({}, stripe.newToken(kind)));
  expect(result).toEqual({
    status: 'declined',
    chargeId: stripe.charges[0].id,
    code,
    message: 'The card was declined.',
  });
});
