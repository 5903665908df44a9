import { inspect } from 'node:util';
import {
  PROVIDER_SETTINGS,
  ProviderMisconfigured,
  ProviderUnavailable,
  WebhookRefused,
} from '../../apps/billing/src/payment-providers';
import { newCoinbaseKey, startCoinbase } from '../support/vendors/coinbase';
import { startPayPal } from '../support/vendors/paypal';
import { startStripePayments } from '../support/vendors/stripe-payments';
import { connect, DAY_MS, firstTry, repeatOf } from './fixture';

describe.each([
  {
    name: 'stripe',
    start: startStripePayments,
    secret: 'apiKey',
    wrong: 'sk_test_wrong',
    hook: 'webhookSecret',
  },
  { name: 'paypal', start: startPayPal, secret: 'clientSecret', wrong: 'a-wrong-secret', hook: 'webhookId' },
  {
    name: 'coinbase',
    start: startCoinbase,
    secret: 'apiKeySecret',
    wrong: newCoinbaseKey().secret,
    hook: 'webhookSecret',
  },
] as const)('$name', ({ name, start, secret, wrong, hook }) => {
  let vendor, provider, open, chargeRequest, refundRequest;

  beforeEach(async () => {
    vendor = await start();
    // The provider must be safe without PayPal's own guard, which an account can turn off.
    if (vendor.account) vendor.account.blocksDuplicateInvoices = false;
    ({ provider, open, chargeRequest, refundRequest } = connect(name, vendor));
  });
  afterEach(() => vendor.stop());

  describe('charges', () => {
    test.each(['succeeded', 'declined'])('one that is pending is later %s', async (status) => {
      vendor.holdNext();
      const { chargeId, ...first } = await provider.charge(await chargeRequest());
      expect(first.status).toBe('pending');
      vendor.settle(chargeId, status);
      expect(await provider.checkCharge(chargeId)).toMatchObject({ status, chargeId });
    });

    test('a decline is an answer, and the same on a repeat', async () => {
      const request = await chargeRequest();
      vendor.declineNext();
      const declined = { status: 'declined', code: expect.any(String), message: expect.any(String) };
      expect(await provider.charge(request)).toMatchObject(declined);
      expect(await provider.charge(repeatOf(request))).toMatchObject(declined);
      expect(vendor.charges).toHaveLength(1);
    });

    test('a time-out after the charge was taken does not charge twice', async () => {
      const request = await chargeRequest();
      vendor.failNext('hang-after');
      await expect(open({}, 700).charge(request)).rejects.toThrow(ProviderUnavailable);
      const { chargeId } = await provider.charge(repeatOf(request));
      expect(vendor.charges).toMatchObject([{ id: chargeId, reference: request.reference }]);
    });

    test.each(['error-after', 'drop-after'])('nor does %s, once the keys have expired', async (fault) => {
      const request = await chargeRequest();
      vendor.failNext(fault);
      await expect(provider.charge(request)).rejects.toThrow(ProviderUnavailable);
      vendor.expireKeys();
      const { chargeId } = await provider.charge(repeatOf(request, 70 * DAY_MS));
      expect(vendor.charges).toMatchObject([{ id: chargeId }]);
    });

    test('an earlier charge is found among several pages of others', async () => {
      const request = await chargeRequest();
      const { chargeId } = await provider.charge(request);
      const others = (side) =>
        Array.from({ length: 600 }, (_, n) => ({ ...vendor.charges[0], id: side + n, reference: side + n }));
      vendor.charges.push(...others('after'));
      vendor.charges.unshift(...others('before'));
      vendor.expireKeys();
      expect(await provider.charge(repeatOf(request, 2 * DAY_MS))).toMatchObject({ chargeId });
      expect(vendor.charges).toHaveLength(1201);
    });

    test('a repeat of a call that never arrived charges once', async () => {
      const request = await chargeRequest();
      vendor.failNext('error');
      await expect(provider.charge(request)).rejects.toThrow(ProviderUnavailable);
      const { chargeId } = await provider.charge(repeatOf(request, 70 * DAY_MS));
      expect(vendor.charges).toMatchObject([{ id: chargeId }]);
    });

    test('a late repeat is not sent while the look-up fails', async () => {
      const request = await chargeRequest();
      vendor.failNext('error', { on: /^GET / });
      await expect(provider.charge(repeatOf(request, 2 * DAY_MS))).rejects.toThrow(ProviderUnavailable);
      expect(vendor.charges).toEqual([]);
    });

    test('two copies that repeat at once charge once', async () => {
      const repeat = repeatOf(await chargeRequest());
      const [one, other] = await Promise.all([provider.charge(repeat), open().charge(repeat)]);
      expect(vendor.charges).toMatchObject([{ id: one.chargeId }]);
      expect(other).toEqual(one);
    });

    test('a rate limit says how long to wait', async () => {
      const request = await chargeRequest();
      vendor.failNext('rate-limit');
      const error = await provider.charge(request).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(ProviderUnavailable);
      expect(error.retryAfterMs).toBe(2000);
      expect(vendor.charges).toEqual([]);
    });

    test("another account's charge is a fault of the settings, not a decline", async () => {
      await expect(provider.checkCharge('unknown')).rejects.toThrow(ProviderMisconfigured);
    });
  });

  describe('settings', () => {
    test('wrong credentials charge nothing, and stay out of the error', async () => {
      const request = await chargeRequest();
      const error = await open({ [secret]: wrong })
        .charge(request)
        .catch((thrown) => thrown);
      expect(error).toBeInstanceOf(ProviderMisconfigured);
      expect(inspect(error)).not.toContain(wrong.slice(-40));
      expect(vendor.charges).toEqual([]);
    });

    test('each required one is asked for by name', () => {
      const required = Object.keys(PROVIDER_SETTINGS[name]).filter(
        (key) => PROVIDER_SETTINGS[name][key].required,
      );
      expect(required).toContain(secret);
      for (const key of required) expect(() => open({ [key]: ' ' })).toThrow(`Set ${key} for ${name}`);
    });
  });

  describe('refunds', () => {
    test.each(['succeeded', 'declined'])('a repeat tells that a pending one is now %s', async (status) => {
      const request = await refundRequest();
      vendor.holdNext();
      const first = await provider.refund(request);
      expect(first.status).toBe('pending');
      vendor.settle(first.refundId, status);
      expect(await provider.refund(repeatOf(request))).toMatchObject({ status });
      expect(vendor.refunds).toHaveLength(1);
    });

    test('a lost answer does not refund twice, once the keys have expired', async () => {
      const request = await refundRequest();
      vendor.failNext('drop-after');
      await expect(provider.refund(request)).rejects.toThrow(ProviderUnavailable);
      vendor.expireKeys();
      const { refundId } = await provider.refund(repeatOf(request, 50 * DAY_MS));
      expect(vendor.refunds).toMatchObject([{ id: refundId, reference: request.reference }]);
    });

    test('a second of the same amount is made, though its first call never arrived', async () => {
      const request = await refundRequest();
      await provider.refund(request);
      const { refundId } = await provider.refund(repeatOf({ ...request, ...firstTry() }, 50 * DAY_MS));
      expect(vendor.refunds).toMatchObject([{ reference: request.reference }, { id: refundId }]);
    });

    test('more than was paid is declined', async () => {
      const result = await provider.refund(await refundRequest({ amount: 4901 }));
      expect(result).toEqual({ status: 'declined', message: expect.any(String) });
      expect(vendor.refunds).toEqual([]);
    });
  });

  describe('webhooks', () => {
    let reference, chargeId;
    const read = ({ body, headers }, reader = provider) => reader.readWebhook(body, headers);

    beforeEach(async () => {
      const request = await chargeRequest();
      reference = request.reference;
      chargeId = (await provider.charge(request)).chargeId;
    });

    test('a valid one names the charge', async () => {
      expect(await read(vendor.webhook(chargeId))).toEqual({ reference, chargeId });
    });

    test("another kind of event, and the account's other sales, are not ours", async () => {
      expect(await read(vendor.webhook(chargeId, { type: 'something.else' }))).toBeNull();
      vendor.charges[0].reference = null;
      expect(await read(vendor.webhook(chargeId))).toBeNull();
    });

    test.each([
      ['forged', () => vendor.webhook(chargeId, { isForged: true })],
      ['stale', () => vendor.webhook(chargeId, { ageMs: name === 'paypal' ? 5 * DAY_MS : 6 * 60_000 })],
      ['unsigned', () => ({ ...vendor.webhook(chargeId), headers: {} })],
      ['altered', () => ({ ...vendor.webhook(chargeId), body: Buffer.from('{"id":"other"}') })],
      ['not JSON', () => ({ ...vendor.webhook(chargeId), body: Buffer.from('{},"webhook_id":"other"') })],
    ])('one that is %s is refused', async (_, webhook) => {
      await expect(read(webhook())).rejects.toThrow(WebhookRefused);
    });

    test('all are refused until their setting is made', async () => {
      await expect(read(vendor.webhook(chargeId), open({ [hook]: '' }))).rejects.toThrow(`Set ${hook}`);
    });
  });
});
