import { eventually } from '../support/database';
import { startServer } from '../support/server';
import { hasLocalstripe, startLocalstripe } from '../support/vendors/localstripe';
import { imported, linesOf, vendorsAt } from './connecting';

const SECRET = 'whsec_local';

(hasLocalstripe() ? describe : describe.skip)('against localstripe', () => {
  let stripe, server, source, ada, yuki;
  const post = (route, fields) => stripe.call('POST', `/v1/${route}`, fields);
  const mrrOf = async ({ id }) => (await server.get(`/data/customers/${id}`)).current_mrr;

  async function subscriber(name, fields) {
    const card = {
      'card[number]': '4242424242424242',
      'card[exp_month]': 12,
      'card[exp_year]': 2040,
      'card[cvc]': '123',
    };
    const customer = await post('customers', { name, source: (await post('tokens', card)).id });
    return { ...customer, subscription: await post('subscriptions', { customer: customer.id, ...fields }) };
  }

  beforeAll(async () => {
    stripe = await startLocalstripe();
    // It keeps real time.
    server = await startServer({ clock: null, env: vendorsAt(stripe.url) });
    // So that a refund's share shows in MRR.
    await server.post('/settings', { refunds: 'proportional' });
    const product = (await post('products', { name: 'Widget', type: 'service' })).id;
    await post('plans', { id: 'team', product, amount: 2_500, currency: 'usd', interval: 'month' });
    await post('plans', { id: 'tokyo', product, amount: 120_000, currency: 'jpy', interval: 'year' });
    const vat = await post('tax_rates', { display_name: 'VAT', percentage: 20, inclusive: false });
    ada = await subscriber('Ada', {
      'items[0][plan]': 'team',
      'items[0][quantity]': 4,
      'items[0][tax_rates][0]': vat.id,
    });
    yuki = await subscriber('Yuki', { 'items[0][plan]': 'tokyo' });
    for (let index = 0; index < 105; index++) await post('customers', { email: `lead${index}@example.com` });
    source = await imported(server, 'stripe', { api_key: stripe.key, webhook_secret: SECRET });
  });
  afterAll(async () => {
    await server.stop();
    await stripe.stop();
  });

  test('the history arrives', async () => {
    expect(source.outcome.problems).toEqual([]);
    expect((await server.get('/data/customers')).result.count).toBe(107);
    expect([await mrrOf(ada), await mrrOf(yuki)]).toEqual([{ usd: 10_000 }, { jpy: 10_000 }]);
    expect(await linesOf(server, ada.id)).toMatchObject([
      { plan_id: 'team', quantity: 4, tax: 2_000, status: 'paid' },
    ]);
    expect(await server.get('/data/plans/tokyo')).toMatchObject({ name: 'Widget', billing_freq: 'year' });
  });

  test('a resync finds a refund', async () => {
    const [charge] = (await stripe.call('GET', `/v1/charges?customer=${ada.id}`)).data;
    await post('refunds', { charge: charge.id, amount: 3_000 });
    await server.post(`/customers/${ada.id}/resync`);
    await eventually(async () => expect(await mrrOf(ada)).toEqual({ usd: 7_500 }));
  });

  test('its own signed webhooks bring a new customer, and the deletion of another', async () => {
    await stripe.call('POST', '/_config/webhooks/runrate', {
      url: source.connection.webhook_url,
      secret: SECRET,
    });
    const bob = await subscriber('Bob', { 'items[0][plan]': 'team' });
    await eventually(async () => expect(await mrrOf(bob)).toEqual({ usd: 2_500 }));
    await stripe.call('DELETE', `/v1/subscriptions/${yuki.subscription.id}`);
    await stripe.call('DELETE', `/v1/customers/${yuki.id}`);
    await eventually(async () => expect(await mrrOf(yuki)).toEqual({}));
    expect(await source.progress()).toMatchObject({ error: null, problems: [] });
  });
});
