import { sql, tablesContaining } from '../support/database';
import { holdToDocument } from '../support/documented';
import { pdfText } from '../support/pdf-text';
import { startServer } from '../support/server';
import { startSmtp } from '../support/smtp';
import { startTaxJar } from '../support/vendors/taxjar';
import { openShop, TIERS } from './shop';

let server, smtp, taxJar, shop;

const on = (day) => server.post('/test-clock', { now: `2025-${day}` });
const totalsOf = async (id) => (await shop.invoicesOf(id)).map(({ total }) => total);
const lastInvoiceOf = async (id) => (await shop.invoicesOf(id)).at(-1);
const use = (quantity, more = {}) =>
  shop.post('/usage', { subscriptionId: 'a', metricId: 'api', quantity, ...more });

beforeAll(async () => {
  [smtp, taxJar] = [await startSmtp(), await startTaxJar()];
  server = await startServer({ env: { SMTP_URL: smtp.url, RUNRATE_TAXJAR_URL: taxJar.url } });
  await holdToDocument(server);
});
beforeEach(async () => {
  // Earlier tests' subscriptions would renew with every move of the clock.
  await sql(server, 'DELETE FROM jobs');
  await on('06-01');
  shop = await openShop(server);
});
afterAll(async () => {
  await server.stop();
  await smtp.stop();
  await taxJar.stop();
});

describe('changes', () => {
  test('a preview is the invoice that follows, and MRR is exact at once, even seconds before the renewal', async () => {
    await shop.subscribe('a', 'starter', { customer: { country: 'FR' } });
    for (const [now, change, subtotal, mrr] of [
      ['06-08T07:13:00Z', { planId: 'pro' }, 5297, 9900],
      ['06-30T23:59:50Z', { quantity: 3 }, 0, 29_700],
    ]) {
      await on(now);
      const { date, ...preview } = await shop.post('/subscriptions/a/preview', change);
      await shop.patch('/subscriptions/a', change);
      expect(await lastInvoiceOf('a')).toMatchObject({ ...preview, subtotal, amountDue: 0, issuedAt: date });
      expect(await shop.mrr()).toBe(mrr);
    }
  });

  test('without proration the price waits for the renewal, and a later credit is of what was paid', async () => {
    await shop.subscribe('a', 'starter');
    await shop.patch('/subscriptions/a', { planId: 'pro', prorate: false });
    expect([await shop.seatsOf('a'), await shop.mrr()]).toEqual([10, 2900]);
    await on('06-16');
    await shop.patch('/subscriptions/a', { customAmount: 5000 });
    await shop.patch('/subscriptions/a', { planId: 'annual', prorate: false });
    await on('07-01');
    expect([await totalsOf('a'), (await shop.get('/subscriptions/a')).currentPeriodEnd]).toEqual([
      [2900, 1050, 99_000],
      '2026-07-01T00:00:00.000Z',
    ]);
  });

  test('changes and a cancellation in one instant leave the right MRR', async () => {
    await shop.subscribe('a', 'starter');
    const levels = [];
    for (const planId of ['pro', 'annual', 'starter']) {
      await shop.patch('/subscriptions/a', { planId });
      levels.push(await shop.mrr());
    }
    await shop.cancel('a');
    expect([levels, await totalsOf('a'), await shop.mrr()]).toEqual([
      [9900, 8250, 2900],
      [2900, 7000, 89_100, -96_100],
      0,
    ]);
  });

  test('a cancellation ahead is scheduled churn until it is undone', async () => {
    await shop.subscribe('a', 'pro');
    const scheduled = async () => (await shop.client.get('/reports/churn-scheduled-movements')).result.count;
    await shop.cancel('a', '?at_period_end=true');
    expect(await scheduled()).toBe(1);
    await shop.post('/subscriptions/a/undo-cancellation');
    expect(await scheduled()).toBe(0);
    await on('07-16T12:00:00Z');
    await use(10);
    await shop.cancel('a', '?prorate=true');
    expect([await totalsOf('a'), (await shop.get('/customers/a')).balance]).toEqual([
      [9900, 9900, -4750],
      4750,
    ]);
    expect((await shop.attempt('POST', '/subscriptions/a/undo-cancellation')).status).toBe(409);
  });

  test('a trial is free, usage included, and one that is cancelled is never billed', async () => {
    await shop.subscribe('a', 'starter', { trialDays: 10 });
    await shop.subscribe('b', 'pro', { trialDays: 10 });
    await shop.patch('/subscriptions/a', { planId: 'pro' });
    await use(50);
    await shop.cancel('b', '?at_period_end=true');
    await on('06-12');
    expect([await totalsOf('a'), await totalsOf('b'), await shop.seatsOf('b')]).toEqual([
      [9900],
      [],
      'not_entitled',
    ]);
    expect((await shop.client.get('/customers/a')).trial_started).toMatch('2025-06-01');
  });

  test('coupons last one period or for ever, and run out', async () => {
    await shop.post('/coupons', { id: 'first', amountOff: 5000, maxRedemptions: 1 });
    await shop.post('/coupons', { id: 'friend', percentOff: 50, duration: 'forever' });
    await shop.subscribe('b', 'starter', { couponId: 'first' });
    await shop.subscribe('a', 'pro', { couponId: 'friend' });
    await use(10);
    expect((await shop.attempt('PATCH', '/subscriptions/a', { couponId: 'first' })).status).toBe(409);
    await on('08-01');
    expect([await totalsOf('b'), await totalsOf('a')]).toEqual([
      [0, 2900, 2900],
      [4950, 5050, 4950],
    ]);
  });

  test("when one of two subscriptions ends, the other's package comes back", async () => {
    await shop.subscribe('a', 'starter');
    const { id } = await shop.post('/subscriptions', { customerId: 'a', planId: 'pro' });
    await shop.cancel(id);
    expect(await shop.seatsOf('a')).toBe(3);
  });

  test('a suspended subscription is not billed, and starts a new period when it is paid', async () => {
    await shop.subscribe('a', 'starter', { token: null });
    await on('08-20');
    const { id } = await lastInvoiceOf('a');
    await shop.addMethod('a', 'decline');
    expect((await shop.attempt('POST', `/invoices/${id}/pay`)).body).toMatchObject({
      code: 'payment_failed',
      declineCode: 'card_declined',
    });
    await shop.post(`/invoices/${id}/pay`, { paymentMethod: (await shop.addMethod('a', 'ok')).id });
    expect(await shop.get('/subscriptions/a')).toMatchObject({
      status: 'active',
      currentPeriodEnd: '2025-09-20T00:00:00.000Z',
    });
    expect((await shop.invoicesOf('a')).map(({ status }) => status)).toEqual(['paid', 'paid']);
    expect((await shop.client.movements('a')).map(([day, type]) => `${day} ${type}`)).toEqual([
      '2025-06-01 new',
      '2025-07-01 churn',
      '2025-08-20 reactivation',
    ]);
  });
});

describe('usage', () => {
  test('decimals add up exactly, by day, week and month, and a forecast projects them', async () => {
    await shop.subscribe('a', 'pro');
    await on('06-16');
    const days = ['06-01', '06-02', '06-02', '06-09'];
    await shop.post(
      '/usage',
      [0.1, 0.2, 0.1 + 0.2, '74.4'].map((quantity, index) => ({
        subscriptionId: 'a',
        metricId: 'api',
        quantity,
        timestamp: `2025-${days[index]}`,
      })),
    );
    const by = async (period) =>
      (await shop.get(`/usage?subscriptionId=a&period=${period}`)).data.map(({ date, total }) => [
        date.slice(5),
        total,
      ]);
    expect([await by('day'), await by('week'), await by('month')]).toEqual([
      [
        ['06-01', 0.1],
        ['06-02', 0.5],
        ['06-09', 74.4],
      ],
      [
        ['05-26', 0.1],
        ['06-02', 0.5],
        ['06-09', 74.4],
      ],
      [['06-01', 75]],
    ]);
    const { date, projected, ...coming } = await shop.get('/subscriptions/a/forecast');
    expect([coming.total, projected.total]).toEqual([9900 + 1500, 9900 + 2750]);
    await on('07-01');
    expect(await lastInvoiceOf('a')).toMatchObject({ ...coming, amountDue: 0, issuedAt: date });
    await shop.client.post('/settings', { metered_in_mrr: true });
    expect(await shop.mrr()).toBe(11_400);
  });

  test('a custom volume price, where a late record can make its period cheaper', async () => {
    await shop.subscribe('a', 'pro', {
      customAmount: 0,
      customMetricPrices: { api: { tiered: TIERS, tierMode: 'volume' } },
    });
    await use(100);
    await on('07-02');
    await use(1, { timestamp: '2025-06-30' });
    await on('08-01');
    expect(await totalsOf('a')).toEqual([0, 2000, 1515 - 2000]);
  });

  test('a batch is stored whole or not at all, and a late record outlives the subscription', async () => {
    await shop.subscribe('a', 'pro');
    const batch = ['api', 'typo'].map((metricId) => ({
      id: metricId,
      subscriptionId: 'a',
      metricId,
      quantity: 1,
    }));
    expect((await shop.attempt('POST', '/usage', batch)).body.message).toMatch(/Record 2.*"typo"/);
    expect((await use(2, { id: 'api' })).recorded).toBe(1);
    await on('06-10');
    await shop.cancel('a');
    expect((await use(2, { id: 'api' })).recorded).toBe(0);
    expect(
      (await shop.attempt('POST', '/usage', { subscriptionId: 'a', metricId: 'api', quantity: 1 })).status,
    ).toBe(409);
    await use(3, { timestamp: '2025-06-09' });
    await on('06-11');
    expect(await totalsOf('a')).toEqual([9900, 40, 60]);
  });
});

describe('invoices', () => {
  test('an issued one cannot be changed, even in SQL or by an import', async () => {
    await shop.subscribe('a', 'pro');
    const before = await lastInvoiceOf('a');
    await shop.patch('/customers/a', { name: 'Renamed' });
    await shop.settings({ seller: { name: 'Renamed' } });
    await expect(sql(server, `UPDATE billing_invoices SET value = value || '{"total": 1}'`)).rejects.toThrow(
      'cannot be changed',
    );
    await expect(sql(server, 'DELETE FROM billing_invoices')).rejects.toThrow('cannot be changed');
    expect([
      await lastInvoiceOf('a'),
      (await shop.attempt('POST', `/invoices/${before.id}/void`)).status,
    ]).toEqual([before, 409]);
    expect(await shop.client.status('DELETE', '/data/data-sources/billing')).toBe(409);
    expect(await shop.client.status('POST', '/data/customers?source=billing', { id: 'a', name: 'x' })).toBe(
      409,
    );
  });

  test('credit notes and refunds return no more than was paid, with exactly its tax, and lower MRR', async () => {
    await shop.client.post('/settings', { refunds: 'proportional' });
    await shop.subscribe('a', 'pro', { customer: { country: 'DE' } });
    const { id: invoiceId } = await lastInvoiceOf('a');
    await on('06-02');
    const refund = await shop.post('/refunds', { invoiceId, amount: 3927, reason: 'Outage' });
    expect([refund.status, await shop.mrr()]).toEqual(['succeeded', 6600]);
    await shop.post('/credit-notes', { invoiceId, amount: 1000 });
    expect((await shop.attempt('POST', '/refunds', { invoiceId, amount: 6855 })).body.message).toMatch(
      'Only USD 68.54',
    );
    await shop.post('/refunds', { invoiceId });
    const notes = await shop.oldestFirst('/credit-notes');
    expect(notes.map(({ number, amount, tax }) => [number, amount, tax])).toEqual([
      ['CN-000001', 3927, 627],
      ['CN-000002', 1000, 160],
      ['CN-000003', 6854, 1094],
    ]);
    expect([await shop.mrr(), (await shop.get('/customers/a')).balance]).toEqual([0, 1000]);
    expect(await pdfText(await shop.get(`/credit-notes/${refund.creditNoteId}/pdf`))).toMatch(
      /CN-000001.*Outage.*39\.27/s,
    );
    // Time that has been paid back is not credited again.
    await shop.cancel('a', '?prorate=true');
    expect((await shop.get('/customers/a')).balance).toBe(1000);
  });

  test('a bank transfer is waited for, chased, and marked paid by a person', async () => {
    await shop.settings({ daysUntilDue: 14, bankInstructions: 'IBAN DE00 1234' });
    await shop.subscribe('a', 'annual', {
      provider: 'bank_transfer',
      customer: { email: 'wire@example.com' },
    });
    const { id } = await lastInvoiceOf('a');
    await shop.post('/credit-notes', { invoiceId: id, amount: 3000 });
    expect([await shop.mrr(), (await shop.attempt('POST', `/invoices/${id}/pay`)).status]).toEqual([
      8000, 409,
    ]);
    await on('09-01');
    expect([(await lastInvoiceOf('a')).status, (await shop.get('/subscriptions/a')).status]).toEqual([
      'open',
      'past_due',
    ]);
    expect(smtp.to('wire@example.com').filter(({ text }) => text.includes('IBAN DE00 1234'))).toHaveLength(2);
    expect(await shop.post(`/invoices/${id}/mark-paid`, { reference: 'TX-1' })).toMatchObject({
      status: 'paid',
      amountPaid: 96_000,
    });
    expect((await shop.get('/subscriptions/a')).status).toBe('active');
    expect((await shop.client.get(`/account/activity?resource_id=${id}`)).result.list[0].action).toBe(
      'billing_invoices.mark_paid',
    );
  });

  test('voiding stops dunning, returns the balance and takes the invoice out of reports', async () => {
    await shop.subscribe('a', 'starter');
    await shop.post('/credit-notes', { invoiceId: (await lastInvoiceOf('a')).id, amount: 500 });
    await shop.addMethod('a', 'decline');
    const oneOff = await shop.post('/invoices', {
      customerId: 'a',
      items: [{ description: 'Set-up', quantity: 1.5, unitAmount: 1000 }],
    });
    expect(oneOff).toMatchObject({ status: 'open', total: 1500, balanceApplied: 500, amountDue: 1000 });
    const outstanding = async () =>
      (await shop.client.get('/reports/cashflow-failed-payments-detail')).result.count;
    expect(await outstanding()).toBe(1);
    await shop.post(`/invoices/${oneOff.id}/void`);
    await on('06-20');
    expect([(await lastInvoiceOf('a')).attemptCount, (await shop.get('/customers/a')).balance]).toEqual([
      1, 500,
    ]);
    expect(await outstanding()).toBe(0);
  });

  test('lists page by cursor', async () => {
    for (const id of 'abcde') await shop.post('/customers', { id, name: id });
    const pages = [];
    for (let cursor = ''; cursor !== null; cursor = pages.at(-1).nextCursor)
      pages.push(await shop.get(`/customers?limit=2&cursor=${cursor}`));
    expect(pages.map(({ data }) => data.map(({ id }) => id).join(''))).toEqual(['ed', 'cb', 'a']);
  });

  test('deleting a customer erases their details but for issued invoices, and keeps the figures', async () => {
    await shop.attempt('POST', '/customers', { id: 'a', name: 'Erasable' }, { 'idempotency-key': 'k' });
    await shop.addMethod('a', 'ok');
    await shop.post('/subscriptions', { id: 'a', customerId: 'a', planId: 'pro' });
    expect((await shop.attempt('DELETE', '/customers/a')).status).toBe(409);
    await on('06-05');
    await shop.cancel('a');
    await shop.client.delete('/api/v1/customers/a');
    expect([(await shop.client.movements('a')).length, await tablesContaining(server, 'Erasable')]).toEqual([
      2,
      ['billing_invoices'],
    ]);
  });
});

describe('tax', () => {
  test.each([
    [{ country: 'DE' }, 1881],
    [{ country: 'FR' }, 1980],
    [{ country: 'FR', taxId: 'FR12345678901' }, 0],
    [{ country: 'FR', taxExempt: true }, 0],
    [{ country: 'AU' }, 990],
    [{ country: 'CA', state: 'ON' }, 1287],
    [{ country: 'IN' }, 1782],
    [{ country: 'JP' }, 0],
  ])('a German seller charges %j a tax of %d, which is no MRR', async (customer, tax) => {
    await shop.settings({ seller: { country: 'DE' }, taxRegistrations: ['EU', 'AU', 'CA', 'IN'] });
    await shop.subscribe('a', 'pro', { customer });
    expect([await lastInvoiceOf('a'), await shop.mrr()]).toMatchObject([
      { status: 'paid', tax, total: 9900 + tax },
      9900,
    ]);
  });

  test('unknown tax keeps a draft without a number, tells the seller once, and mending it issues the invoice', async () => {
    await shop.settings({ seller: { email: 'seller@example.com' } });
    await shop.subscribe('a', 'pro', { customer: { country: 'CA' } });
    await shop.subscribe('b', 'pro');
    const draft = await shop.post(`/invoices/${(await lastInvoiceOf('a')).id}/finalize`);
    expect(draft).toMatchObject({
      status: 'draft',
      number: null,
      attemptCount: 0,
      taxError: expect.stringMatching(/province/i),
    });
    await on('06-02');
    expect([smtp.to('seller@example.com').length, await shop.mrr()]).toEqual([1, 9900]);
    await shop.patch('/customers/a', { state: 'AB' });
    expect(await lastInvoiceOf('a')).toMatchObject({
      status: 'paid',
      number: 'INV-000002',
      tax: 495,
      taxError: null,
    });
  });

  test('while TaxJar fails the invoice is a draft, never untaxed, and it is issued by itself later', async () => {
    await shop.settings({ taxjar: taxJar.settings });
    taxJar.failNext('error');
    await shop.subscribe('a', 'pro', { customer: { country: 'US', state: 'CA', zip: '94025' } });
    expect((await lastInvoiceOf('a')).status).toBe('draft');
    await on('06-02');
    expect(await lastInvoiceOf('a')).toMatchObject({
      status: 'paid',
      tax: 718,
      issuedAt: '2025-06-01T01:00:00.000Z',
    });
    expect(await tablesContaining(server, taxJar.settings.apiKey)).toEqual([]);
  });
});

describe('requests', () => {
  test('an Idempotency-Key makes concurrent repeats one, and refuses another request', async () => {
    await shop.post('/customers', { id: 'a', name: 'A' });
    await shop.addMethod('a', 'ok');
    const send = (body) => shop.attempt('POST', '/subscriptions', body, { 'idempotency-key': 'order-1' });
    const answers = await Promise.all(
      Array.from({ length: 6 }, () => send({ customerId: 'a', planId: 'pro' })),
    );
    await shop.cancel(answers[0].body.id);
    answers.push(await send({ planId: 'pro', customerId: 'a' }));
    expect(answers.map(({ status, body }) => [status, body])).toEqual(Array(7).fill([201, answers[0].body]));
    expect([
      (await send({ customerId: 'a', planId: 'starter' })).status,
      (await shop.get('/payments')).data.length,
    ]).toEqual([409, 1]);
  });

  test('so it does on every other POST', async () => {
    await shop.subscribe('a', 'pro');
    await shop.subscribe('b', 'pro', { token: 'decline' });
    const [paid, open] = await shop.oldestFirst('/invoices');
    for (const [path, body] of [
      ['/plans', { name: 'New', amount: 1 }],
      ['/metrics', { name: 'New', unitAmount: 1 }],
      ['/coupons', { percentOff: 1 }],
      ['/customers', { name: 'New' }],
      ['/payment-methods', { customerId: 'a', provider: 'test', token: 'ok' }],
      ['/usage', { subscriptionId: 'a', metricId: 'api', quantity: 1 }],
      ['/invoices', { customerId: 'a', items: [{ description: 'x', unitAmount: 100 }] }],
      ['/credit-notes', { invoiceId: paid.id, amount: 1 }],
      ['/refunds', { invoiceId: paid.id, amount: 1 }],
      ['/portal-sessions', { customerId: 'a' }],
      [`/invoices/${open.id}/pay`, {}],
      [`/invoices/${open.id}/mark-paid`, {}],
    ]) {
      const send = async () => (await shop.attempt('POST', path, body, { 'idempotency-key': path })).body;
      const first = await send();
      expect([path, await send(), first.code ?? 'payment_failed']).toEqual([path, first, 'payment_failed']);
    }
  });

  test.each(['4242424242424242', '4242 4242 4242 4242', 5555555555554444])(
    'the card number %j is refused, and is kept nowhere',
    async (token) => {
      await shop.post('/customers', { id: 'a', name: 'A' });
      const { status, body } = await shop.attempt('POST', '/payment-methods', {
        customerId: 'a',
        provider: 'test',
        token,
      });
      expect([status, body.message]).toEqual([400, expect.stringContaining('card number')]);
      expect([
        await tablesContaining(server, String(token)),
        (body.message + server.output.stderr).includes(String(token)),
      ]).toEqual([[], false]);
    },
  );

  test.each([
    ['/plans', { name: 'x', amount: 29.99 }, 400, 'whole number of minor units'],
    ['/plans', { id: 'pro', name: 'x', amount: 1 }, 409, 'already a plan "pro"'],
    ['/plans', { name: 'x', amount: 1, packageCode: 'gold' }, 404, 'no package "gold"'],
    ['/metrics', { name: 'x', tiered: TIERS.slice(0, 2) }, 400, 'upTo is null'],
    ['/coupons', { percentOff: 5, amountOff: 5 }, 400, 'either'],
    ['/subscriptions', { customerId: 'nobody', planId: 'pro' }, 404, 'no customer "nobody"'],
    [
      '/subscriptions',
      { customerId: 'a', planId: 'pro', customAmount: 1e13, quantity: 2 },
      400,
      'over the limit',
    ],
    [
      '/subscriptions',
      { customerId: 'a', planId: 'pro', paymentMethod: 'pm_other' },
      404,
      'no payment method',
    ],
    ['/payment-methods', { customerId: 'a', provider: 'stripe', token: 'pm_1' }, 400, 'stripe is not set up'],
    [
      '/usage',
      { subscriptionId: 'a', metricId: 'api', quantity: -1 },
      400,
      'quantity must be a number from 0',
    ],
    ['/usage', { subscriptionId: 'a', metricId: 'api', quantity: 1e15 }, 422, 'beyond'],
    [
      '/usage',
      { subscriptionId: 'a', metricId: 'api', quantity: 1, timestamp: '2020-01-01' },
      400,
      'before the subscription began',
    ],
  ])('POST %s %j is refused with its cause', async (path, body, status, cause) => {
    await shop.subscribe('a', 'pro');
    expect(await shop.attempt('POST', path, body)).toMatchObject({
      status,
      body: { message: expect.stringContaining(cause) },
    });
  });
});
