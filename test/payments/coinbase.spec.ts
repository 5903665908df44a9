import { ProviderMisconfigured, ProviderUnavailable } from '../../apps/billing/src/payment-providers';
import { startCoinbase } from '../support/vendors/coinbase';
import { connect, payer, repeatOf } from './fixture';

let coinbase, provider, open, chargeRequest, refundRequest;

beforeEach(async () => {
  coinbase = await startCoinbase();
  ({ provider, open, chargeRequest, refundRequest } = connect('coinbase', coinbase));
});
afterEach(() => coinbase.stop());

test.each([
  ['usd', 49],
  ['eur', null],
])('a charge in %s is a page to pay on, and has a fee of %s once paid', async (currency, fee) => {
  const { chargeId, ...pending } = await provider.charge(await chargeRequest({ currency }));
  expect(pending).toEqual({ status: 'pending', payUrl: `${coinbase.url}/pay/${chargeId}` });
  expect(coinbase.charges).toMatchObject([{ amount: '49.00', currency }]);
  coinbase.settle(chargeId);
  expect(await provider.checkCharge(chargeId)).toEqual({ status: 'succeeded', chargeId, fee });
});

test.each([
  ['kwd', 5124, 'amount_too_precise'],
  ['isk', 5000, 'invalid_request'],
])('%s %i is declined as %s', async (currency, amount, code) => {
  const result = await provider.charge(await chargeRequest({ currency, amount }));
  expect(result).toMatchObject({ status: 'declined', chargeId: null, code });
});

test('takes a reference that is not a version 4 UUID', async () => {
  const request = await chargeRequest({ reference: '019b3a2e-7c00-7000-8000-000000000001' });
  expect(await provider.charge(request)).toMatchObject({ status: 'pending' });
});

test('does not send a refund again while the first may still be under way', async () => {
  const request = await refundRequest();
  await expect(provider.refund(repeatOf(request, 1000))).rejects.toThrow(ProviderUnavailable);
  expect(coinbase.refunds).toEqual([]);
});

test('signs with an Ed25519 key', async () => {
  const other = await startCoinbase('ed25519');
  const registered = connect('coinbase', other).provider.register('wallet', payer);
  expect(await registered.finally(other.stop)).toEqual({ type: 'crypto' });
});

test('takes a key with escaped line breaks, and refuses what is no key', async () => {
  const apiKeySecret = coinbase.settings.apiKeySecret.replaceAll('\n', '\\n');
  expect(await open({ apiKeySecret }).register('wallet', payer)).toEqual({ type: 'crypto' });
  expect(() => open({ apiKeySecret: 'not a key' })).toThrow(ProviderMisconfigured);
});

test('the sandbox has a path of its own', async () => {
  await open({ environment: 'sandbox' }).register('wallet', payer);
  expect(coinbase.calls).toMatchObject([{ path: '/sandbox/api/v1/checkouts' }]);
});
