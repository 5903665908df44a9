import { randomUUID } from 'node:crypto';
import { openProvider, type RemoteProviderName } from '../../apps/billing/src/payment-providers';

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;
export const payer = { id: 'cust_1', name: 'Ada Payer', email: 'ada@example.com' };

export const firstTry = () => ({ reference: randomUUID(), isRepeat: false, firstTriedAtMs: Date.now() });

/** The same request again, as if the first try was `ageMs` ago. */
export function repeatOf<Request>(request: Request, ageMs = 10 * 60_000) {
  return { ...request, isRepeat: true, firstTriedAtMs: Date.now() - ageMs };
}

/** A provider that points at its stand-in, and requests for it. */
export function connect(name: RemoteProviderName, vendor) {
  const open = (settings = {}, timeoutMs = 20_000) =>
    openProvider(name, { ...vendor.settings, ...settings }, { baseUrl: vendor.url, timeoutMs });
  const provider = open();

  async function chargeRequest(fields = {}, token = vendor.newToken()) {
    const method = await provider.register(token, payer);
    return {
      ...firstTry(),
      token,
      method,
      payer,
      amount: 4900,
      currency: 'usd',
      description: 'Invoice 1',
      ...fields,
    };
  }

  async function refundRequest(fields = {}) {
    const { chargeId } = await provider.charge(await chargeRequest());
    vendor.settle(chargeId);
    return { ...firstTry(), chargeId, amount: 1000, currency: 'usd', ...fields };
  }

  return { provider, open, chargeRequest, refundRequest };
}
