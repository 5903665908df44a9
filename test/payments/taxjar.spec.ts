import { calculateTax, TaxUnknown } from '../../apps/billing/src/tax';
import { startTaxJar } from '../support/vendors/taxjar';

let taxJar;

beforeEach(async () => (taxJar = await startTaxJar()));
afterEach(() => taxJar.stop());

function taxFor(buyer = {}, settings = {}, sale = {}) {
  return calculateTax(
    {
      seller: { country: 'US', state: 'CA', zip: '94025', taxId: null },
      buyer: { country: 'US', state: 'NY', zip: '10001', taxId: null, taxExempt: false, ...buyer },
      amount: 1299,
      currency: 'usd',
      atMs: Date.parse('2026-12-20'),
      registrations: null,
      ...sale,
    },
    { ...taxJar.settings, baseUrl: taxJar.url, timeoutMs: 20_000, ...settings },
  );
}

async function expectUnknown(tax, isTemporary, message) {
  await expect(tax).rejects.toThrow(TaxUnknown);
  await expect(tax).rejects.toMatchObject({ isTemporary, message: expect.stringContaining(message) });
}

test('asks in dollars, and answers in whole cents', async () => {
  // 1.15 * 100 is 114.99999999999999 in floating point.
  expect(await taxFor()).toEqual({
    amount: 115,
    lines: [{ name: 'Sales tax', percent: '8.875', amount: 115 }],
    treatment: 'taxed',
    note: null,
  });
  expect(taxJar.orders).toMatchObject([
    { amount: 12.99, from_zip: '94025', to_state: 'NY', to_zip: '10001' },
  ]);
});

test('a seller with no country collects once TaxJar is set, and sends no origin', async () => {
  const seller = { country: null, state: null, zip: null, taxId: null };
  expect(await taxFor({}, {}, { seller })).toMatchObject({ amount: 115 });
  expect(taxJar.orders[0]).not.toHaveProperty('from_country');
});

test('passes on what is sold', async () => {
  await taxFor({}, { productTaxCode: '31000' });
  expect(taxJar.orders[0].line_items).toMatchObject([{ unit_price: 12.99, product_tax_code: '31000' }]);
});

test('collects nothing in a state without nexus', async () => {
  expect(await taxFor({ state: 'or', zip: '97201' })).toMatchObject({
    amount: 0,
    treatment: 'not_collected',
  });
});

test.each([
  ['rate-limit', '429'],
  ['error', '503'],
  ['drop-after', 'did not answer'],
])('%s leaves the tax unknown for now', async (fault, message) => {
  taxJar.failNext(fault);
  await expectUnknown(taxFor(), true, message);
  expect(await taxFor()).toMatchObject({ amount: 115 });
});

test('so does a time-out', async () => {
  taxJar.failNext('hang');
  await expectUnknown(taxFor({}, { timeoutMs: 100 }), true, 'did not answer');
});

test('a wrong key or address leaves it unknown until someone acts', async () => {
  await expectUnknown(taxFor({}, { apiKey: 'wrong' }), false, 'API key');
  await expectUnknown(taxFor({ zip: '1' }), false, 'to_zip');
  await expectUnknown(taxFor({ zip: null }), false, "customer's state (two letters) and zip");
});
