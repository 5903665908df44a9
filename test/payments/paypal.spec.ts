import {
  ProviderMisconfigured,
  ProviderUnavailable,
  TokenRefused,
} from '../../apps/billing/src/payment-providers';
import { startPayPal } from '../support/vendors/paypal';
import { connect, DAY_MS, HOUR_MS, payer, repeatOf } from './fixture';

let paypal, provider, open, chargeRequest, refundRequest;

beforeEach(async () => {
  paypal = await startPayPal();
  ({ provider, open, chargeRequest, refundRequest } = connect('paypal', paypal));
});
afterEach(() => paypal.stop());

test('a payer who agrees on the hosted page gets one token, which is theirs alone', async () => {
  const { setupId, url } = await provider.startSetup(payer, 'usd', `${paypal.url}/back`);
  expect(url).toContain(setupId);
  expect(await provider.finishSetup(setupId)).toBeNull();
  paypal.completeSetup(setupId);

  const token = await provider.finishSetup(setupId);
  expect(await provider.finishSetup(setupId)).toBe(token);
  expect(await provider.register(token, payer)).toEqual({ type: 'paypal', providerCustomerId: 'payer-1' });
  await expect(provider.register(token, { ...payer, id: 'cust_2' })).rejects.toThrow('another customer');
});

test.each(['unknown', '../orders', '4242424242424242'])('refuses the token %s', async (token) => {
  await expect(provider.register(token, payer)).rejects.toThrow(TokenRefused);
});

test.each([
  ['usd', 4900, '49.00', 147],
  ['jpy', 5000, '5000', 150],
  ['huf', 500_000, '5000', 15_000],
  ['twd', 30_000, '300', 900],
])('%s %i is %s to PayPal, with a fee of %i', async (currency, amount, sent, fee) => {
  const result = await provider.charge(await chargeRequest({ currency, amount }));
  expect(result).toMatchObject({ status: 'succeeded', fee });
  expect(paypal.charges).toMatchObject([{ amount: sent, currency }]);
});

test('part of a forint is declined, not rounded', async () => {
  const result = await provider.charge(await chargeRequest({ currency: 'huf', amount: 500_050 }));
  expect(result).toMatchObject({ status: 'declined', code: 'amount_too_precise' });
  expect(paypal.charges).toEqual([]);
});

test.each([
  ['declining', 'instrument_declined'],
  ['authenticating', 'authentication_required'],
])('a %s account gives the code %s', async (kind, code) => {
  const result = await provider.charge(await chargeRequest({}, paypal.newToken(kind)));
  expect(result).toMatchObject({ status: 'declined', code });
});

test("the seller's locked account is not the payer's decline", async () => {
  paypal.declineNext('PAYEE_ACCOUNT_RESTRICTED');
  await expect(provider.charge(await chargeRequest())).rejects.toThrow(ProviderMisconfigured);
});

test('keeps an access token until PayPal ends it', async () => {
  const signIns = () => paypal.calls.filter(({ path }) => path === '/v1/oauth2/token').length;
  const requests = await Promise.all([chargeRequest(), chargeRequest()]);
  await provider.charge(requests[0]);
  expect(signIns()).toBe(1);
  paypal.endAccessTokens();
  expect(await provider.charge(requests[1])).toMatchObject({ status: 'succeeded' });
  expect(signIns()).toBe(2);
});

test.each([
  ['is not allowed', { hasTransactionSearch: false, blocksDuplicateInvoices: false }],
  ['is far behind', { searchLagMs: 8 * HOUR_MS, blocksDuplicateInvoices: false }],
  ['misses a payment that the account knows', { searchLagMs: HOUR_MS }],
])('the outcome stays unknown while the search %s', async (_, account) => {
  const request = await chargeRequest();
  await provider.charge(request);
  Object.assign(paypal.account, account);
  paypal.expireKeys();
  await expect(provider.charge(repeatOf(request, DAY_MS))).rejects.toThrow(ProviderUnavailable);
  expect(paypal.charges).toHaveLength(1);
});

test('a refund that PayPal calls a duplicate is looked up', async () => {
  const request = await refundRequest();
  const first = await provider.refund(request);
  paypal.expireKeys();
  expect(await provider.refund(repeatOf(request))).toEqual(first);
});

test('a webhook is neither taken nor refused while PayPal cannot check it', async () => {
  const { body, headers } = paypal.webhook((await provider.charge(await chargeRequest())).chargeId);
  paypal.failNext('error', { on: /verify-webhook/ });
  await expect(provider.readWebhook(body, headers)).rejects.toThrow(ProviderUnavailable);
});

test('a mistyped environment is not taken for live', () => {
  expect(() => open({ environment: 'test' })).toThrow(ProviderMisconfigured);
});
