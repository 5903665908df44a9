import { read } from './read';

const line = (id, more = {}) => ({
  id,
  customer_id: 'c',
  type: 'subscription',
  date: '2025-01-01',
  plan_id: 'pro',
  amount: 120000,
  ...more,
});
const plans = [{ external_id: 'pro', name: 'Pro', interval: 'year', currency: 'eur' }];
const customers = [{ id: 'c', name: 'C "x" ]}\\', metadata: { seats: 3 }, address: { city: 'Oslo' } }];
const json = (value) => JSON.stringify(value, null, 2);
const lines = (...records) => records.map((record) => JSON.stringify(record)).join('\n');

describe('JSON', () => {
  it("reads the API's records from the lists of one object", async () => {
    const result = await read(
      json({ exported: '2025-02-01', tags: ['a'], invoices: [line('a', { tax: 19 })], plans, customers }),
    );
    expect(result.invoices).toMatchObject([
      { id: 'a', amount_cents: 120000, tax: 19, currency: 'eur', plan_id: 'pro' },
    ]);
    expect(result.plans).toMatchObject([{ id: 'pro', billing_freq: 'year' }]);
    expect(result.customers).toMatchObject([
      { name: customers[0].name, custom_variables: { seats: '3', 'address.city': 'Oslo' } },
    ]);
    expect([result.rejections, result.warnings]).toEqual([[], []]);
  });

  it.each([
    ['a list', json([line('a'), line('b')])],
    ['an answer of the API', json({ result: { list: [line('a'), line('b')], count: 2 } })],
    ['pages of answers', lines({ data: [line('a')] }, { data: [line('b')] })],
    ['lines', `${lines(line('a'), line('b')).replace('\n', '\r\n\r\n')}\r\n`],
    ['objects one after the other', json(line('a')) + json(line('b'))],
    ['both names of a field', json([line('a'), line('b', { amount: undefined, amount_cents: 120000 })])],
  ])('reads %s', async (_, content) => {
    const { invoices, rejections } = await read(content);
    expect([invoices.map(({ id, amount_cents }) => `${id} ${amount_cents}`), rejections]).toEqual([
      ['a 120000', 'b 120000'],
      [],
    ]);
  });

  it('takes customers beside invoices for customers, whatever else they hold', async () => {
    const result = await read(
      json({
        customers: [{ id: 'c', name: 'C', created: '2025-01-01', mrr: 10000 }],
        plans,
        invoices: [line('a')],
      }),
    );
    expect([result.invoices.length, result.customers[0].custom_variables]).toEqual([1, { mrr: '10000' }]);
  });

  it('finds a key that only the last record has', async () => {
    const running = Array.from({ length: 2000 }, (_, index) => ({
      account: `a${index}`,
      start: '2025-01-01',
      mrr_cents: 1,
    }));
    const ended = { account: 'z', start: '2025-01-01', mrr_cents: 500, end: '2025-02-01' };
    expect((await read(json([...running, ended]))).mrrOn('2025-03-01')).toBe(2000);
  });

  it('keeps every digit of a numeric id', async () => {
    const record = (id) =>
      `{"customer": {"id": ${id}}, "start": "2025-01-01", "mrr": 5, "note": "a: 12345678901234567"}`;
    const result = await read(`[${record('9007199254740992')}, ${record('9007199254740993')}]`);
    expect(result.customers.map(({ id }) => id)).toEqual(['9007199254740992', '9007199254740993']);
    expect(result.customers[0].custom_variables).toEqual({ note: 'a: 12345678901234567' });
  });

  it.each(['49.5', '49.00', '"$49"'])('refuses an amount of %s until its unit is given', async (amount) => {
    const content = json([line('a', { amount: 1200 }), line('b', { amount: 0 })]).replace(
      '"amount": 0',
      `"amount": ${amount}`,
    );
    await expect(read(content)).rejects.toThrow(/row 2, column "amount".*--amounts major/);
    expect((await read(content, { amounts: 'major' })).invoices[0].amount_cents).toBe(120000);
  });

  it.each([
    [{ amount: 50 }, {}, 50, ['minor units']],
    [{ mrr: 50 }, {}, 5000, ['major units']],
    [{ mrr: 50 }, { amounts: 'minor' }, 50, []],
    [{ mrr_cents: 50 }, {}, 50, []],
  ])('says which unit it took %j for, outside the shape of the API', async (price, flags, mrr, warnings) => {
    const result = await read(
      json([{ account: 'a', start: '2025-01-01', interval: 'month', ...price }]),
      flags,
    );
    expect([result.mrrOn('2025-01-02'), result.warnings]).toEqual([
      mrr,
      warnings.map(expect.stringContaining),
    ]);
  });

  it('rejects a damaged line or record, and keeps the rest', async () => {
    const content = [
      '{"id": "a", "custo',
      lines(line('b')),
      '',
      '[1]',
      lines(line('c', { amount_cents: 1 })),
    ].join('\n');
    const { invoices, rejections } = await read(content);
    expect(invoices.map(({ id }) => id)).toEqual(['b']);
    expect(rejections.map(({ row, reason }) => [row, reason])).toEqual([
      [1, expect.stringContaining('not valid JSON')],
      [4, expect.stringContaining('must be an object')],
      [5, expect.stringContaining('different values')],
    ]);
  });

  it.each([
    [
      { currency: 'eur', invoices: [line('a', { interval: 'month' })] },
      '"currency" is "eur" beside the records',
    ],
    [{ data: [line('a', { interval: 'month' })], has_more: true }, '"has_more" is true'],
    [[{ id: 'c', name: 'C', invoices: [line('a')] }], 'the records inside "invoices" were not read'],
  ])('warns of what it leaves unread (%#)', async (value, warning) => {
    expect((await read(json(value))).warnings).toEqual([expect.stringContaining(warning)]);
  });

  it.each([
    ['is cut short', json([line('a'), line('b')]).slice(0, -20), /line 10: the file ends too early/],
    ['lacks a comma', '[\n{"id": 1}\n{"id": 2}]', /line 3: expected \] and found \{/],
    ['has single quotes', "{'id': 1}", /not valid JSON/],
    ['is in a code fence', `\`\`\`json\n${json([line('a')])}\n\`\`\``, /code fence/],
    ['has no records', '[]', /no records/],
    ['has a huge record', `[{"id": "${'x'.repeat(2 ** 21)}"}]`, /over the limit of 1 MiB/],
    [
      'has too many keys',
      json([Object.fromEntries(Array.from({ length: 501 }, (_, key) => [key, 1]))]),
      /500 different keys/,
    ],
    [
      "is from Stripe's API",
      json({ data: [{ id: 'in_1', object: 'invoice', livemode: true, amount_due: 5 }] }),
      /Stripe's API/,
    ],
  ])('refuses a file that %s', async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});
