// The providers that call nobody.
import { type PaymentProvider, TokenRefused, WebhookRefused } from '../payment-providers';

const never = (): never => {
  throw new Error('This provider has no charge to look up');
};

const LOCAL: Pick<PaymentProvider, 'checkCharge' | 'readWebhook' | 'refund'> = {
  checkCharge: never,
  readWebhook: () => Promise.reject(new WebhookRefused('This provider sends no webhooks')),
  refund: ({ reference }) => Promise.resolve({ status: 'succeeded', refundId: reference }),
};

/** People move the money, both ways. */
export const bankTransfer: PaymentProvider = {
  ...LOCAL,
  register: () => Promise.resolve({ type: 'bank_account' }),
  charge: never,
};

export const testProvider: PaymentProvider = {
  ...LOCAL,
  register(token) {
    if (token !== 'ok' && token !== 'decline')
      return Promise.reject(new TokenRefused('The test tokens are ok and decline'));
    const card = { brand: 'test', last4: token === 'ok' ? '4242' : '0002', expMonth: 12, expYear: 2099 };
    return Promise.resolve({ type: 'card', card });
  },
  charge: ({ token, reference }) =>
    Promise.resolve(
      token === 'ok'
        ? { status: 'succeeded', chargeId: `test_${reference}`, fee: null }
        : { status: 'declined', chargeId: null, code: 'card_declined', message: 'The card was declined' },
    ),
};
