import { read } from './read';

const csv =
  (header) =>
  (...rows) =>
    [header, ...rows].join('\n');

/** The outcome of reading the files in one command, after checking that imports one by one, or again, agree. */
async function inEveryWay(files: string[]) {
  const together = await read(files);
  let apart = await read(files[0]);
  for (const file of files.slice(1)) apart = await read(file, {}, apart);
  expect(apart.counted).toEqual(together.counted);
  expect((await read(files, {}, apart)).counted).toEqual(together.counted);
  expect((await read(files.at(-1), {}, apart)).counted).toEqual(together.counted);
  return apart;
}

describe('a period whose start has changed', () => {
  const periods = csv('customer,plan,start,end,mrr');
  const withIds = csv('id,customer,start,mrr');
  const OTHER = 'z,Pro,2024-01-01,,1';

  it.each([
    ['by a day, alone', periods('a,Pro,2025-01-05,,100'), periods('a,Pro,2025-01-06,,100')],
    [
      'by months, in a newer export',
      periods(OTHER, 'a,Pro,2025-01-05,,100'),
      periods('a,Pro,2025-05-01,,100', OTHER),
    ],
    [
      'along with its end',
      periods(OTHER, 'a,Pro,2025-03-01,,100'),
      periods(OTHER, 'a,Pro,2025-01-03,2025-09-01,100'),
    ],
  ])('is corrected when it moves %s', async (_, older, newer) => {
    const result = await inEveryWay([older, newer]);
    expect(result.counted).toEqual((await read(newer)).counted);
    expect(result.warnings).toEqual([expect.stringContaining('taken as a correction')]);
  });

  it('can be corrected back', async () => {
    const [first, second] = [periods('a,Pro,2025-01-05,,100'), periods('a,Pro,2025-01-06,,100')];
    const back = await read(first, {}, await read(second, {}, await read(first)));
    expect(back.counted).toEqual((await read(first)).counted);
  });

  it.each([
    ['in a file of other rows', periods('a,Pro,2025-01-05,,100'), periods('a,Pro,2025-02-05,,100'), 200],
    [
      'at another price',
      periods(OTHER, 'a,Pro,2025-01-05,,100'),
      periods(OTHER, 'a,Pro,2025-01-06,,70'),
      171,
    ],
    [
      'beside the old one',
      periods('a,Pro,2025-01-05,,100'),
      periods('a,Pro,2025-01-05,,100', 'a,Pro,2025-01-06,,100'),
      200,
    ],
    [
      'after the old one',
      periods(OTHER, 'a,Pro,2025-01-01,2025-02-01,100'),
      periods(OTHER, 'a,Pro,2025-02-01,,100'),
      101,
    ],
    ['under another id', withIds('P1,a,2025-01-05,100'), withIds('P2,a,2025-01-06,100'), 200],
    [
      'in an export that starts after the old one',
      periods('a,Pro,2025-01-05,,100', 'b,Pro,2025-03-01,,1'),
      periods('b,Pro,2025-03-01,,1', 'a,Pro,2025-04-05,,100'),
      201,
    ],
    [
      'with a rival',
      periods('a,Pro,2025-01-05,,100'),
      periods('a,Pro,2025-01-06,,100', 'a,Pro,2025-01-07,,100'),
      300,
    ],
  ])('is another period %s', async (_, older, newer, mrr) => {
    const { mrrOn, stored } = await inEveryWay([older, newer]);
    expect([mrrOn('2025-06-01'), stored.filter(({ status }) => status === 'void')]).toEqual([mrr * 100, []]);
  });
});

describe('invoice files that each count from 1', () => {
  const numbered = (...rows) =>
    csv('id,customer,date,plan,interval,amount')(...rows.map((row, index) => `${index + 1},${row}`));
  const [A1, B1, A2, B2, C2] = [
    'a,2025-01-01',
    'b,2025-01-01',
    'a,2025-02-01',
    'b,2025-02-01',
    'c,2025-02-01',
  ].map((start, index) => `${start},Pro,month,${10 ** index}`);

  it.each([
    ['one file a month', [numbered(A1, B1), numbered(A2, B2, C2)], 11111],
    ['one file a product', [numbered(A1, B1), numbered(A1, B1).replaceAll('Pro', 'Max')], 22],
    ['a newer export with a new amount', [numbered(A1, B1), numbered(`${A1}.5`, B1, A2)], 111.5],
    ['a newer export with a new date', [numbered(A1, B1), numbered(A1, B1.replace('01-01', '01-20'))], 11],
    ['a newer export in another order', [numbered(A1, B1), numbered(A2, B1, A1)], 111],
    [
      'months, and then all of them',
      [numbered(A1, B1), numbered(A2, B2), numbered(A1, B1, A2, B2, C2)],
      11111,
    ],
    ['identical rows', [numbered(A1), numbered(A2, A2)], 201],
    [
      'prefixed numbers',
      [numbered(A1, B1), numbered(A2, B2)].map((file) => file.replace(/^\d/gm, 'INV-00$&')),
      1111,
    ],
  ])('keeps each invoice once, given %s', async (_, files, cash) => {
    const { stored } = await inEveryWay(files);
    expect(stored.reduce((sum, line) => sum + line.amount_cents, 0)).toBe(cash * 100);
  });

  it("keeps the first file's ids, and points a refund at its own file's line", async () => {
    const withRefund = csv('id,customer,date,type,amount,refunded_invoice_id')(
      '2,b,2025-01-05,refund,4,1',
      '1,b,2025-01-01,subscription,10,',
    );
    const { stored, mrrOn } = await inEveryWay([numbered(A1), withRefund]);
    expect([stored[0], mrrOn('2025-01-20')]).toEqual([
      expect.objectContaining({ id: '1', customer_id: 'a' }),
      700,
    ]);
  });

  it('lets numbers that start higher replace, with a warning', async () => {
    const file = (row) => numbered(row).replace('\n1,', '\n1001,');
    const { stored, warnings } = await read(file(B1), {}, await read(file(A1)));
    expect([stored.length, warnings]).toEqual([
      1,
      [expect.stringContaining(`replaced the server's invoice 1001, of "a"`)],
    ]);
  });
});
