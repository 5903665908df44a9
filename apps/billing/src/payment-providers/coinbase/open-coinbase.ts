import type { PaymentProvider, ProviderOptions } from '../provider';
import type { Settings } from '../settings';
import { CoinbaseApi } from './api';
import { charge, checkCharge } from './charges';
import { refund } from './refunds';
import { readWebhook } from './webhook';

/** Coinbase saves no method, so a token is only a label. A charge id is a checkout's. */
export function openCoinbase(settings: Settings, options: ProviderOptions): PaymentProvider {
  const api = new CoinbaseApi(settings, options);
  const webhookSecret = settings.optional('webhookSecret');
  return {
    async register() {
      // A bad key shows now, and not at the first invoice.
      await api.get('?pageSize=1');
      return { type: 'crypto' };
    },
    charge: (request) => charge(api, request),
    checkCharge: (chargeId) => checkCharge(api, chargeId),
    refund: (request) => refund(api, request),
    readWebhook: (body, headers) =>
      new Promise((resolve) => resolve(readWebhook(webhookSecret, body, headers))),
  };
}
