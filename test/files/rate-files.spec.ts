import { formatDay } from '#domain/calendar';
import { exactRate, readEcbFile, readRatesFile } from '#sources/rate-files';
import { zipOf } from './zip';

const CSV = 'Date,USD,JPY,HRK,\n2023-01-02,1.25,160,N/A,\n2022-12-30,1.10,150.5,7.5,\n';
const XML = `<?xml version="1.0" encoding="UTF-8"?>
<gesmes:Envelope xmlns:gesmes="urn:gesmes"><gesmes:subject>Reference rates</gesmes:subject><Cube>
<Cube time='2023-01-02'><Cube currency='USD' rate='1.25'/><Cube currency='JPY' rate='160'/></Cube>
<Cube time="2022-12-30"><Cube currency="USD" rate="1.10"/><Cube rate="150.5" currency="JPY"/>
<Cube currency="HRK" rate="7.5"/></Cube></Cube></gesmes:Envelope>`;

const listed = ({ series }) =>
  series.map(
    ({ from, to, rates }) => `${from}>${to} ${rates.map(([day, rate]) => `${formatDay(day)}=${rate}`)}`,
  );

describe("the ECB's files", () => {
  it.each([
    ['CSV', CSV],
    ['XML', XML],
    ['ZIP', zipOf('eurofxref-hist.csv', CSV)],
    ['zipped XML', zipOf('eurofxref-hist.xml', XML)],
    ['UTF-16', Buffer.from(`\ufeff${CSV}`, 'utf16le')],
    ["a spreadsheet's copy", `\ufeffRates\r\n${CSV.replaceAll(',\n', '\r\n').replaceAll(',', ';')};;;\r\n`],
  ])('reads %s', async (_, file) => {
    expect(listed(await readEcbFile(Buffer.from(file)))).toEqual([
      'eur>usd 2022-12-30=1.1,2023-01-02=1.25',
      'eur>jpy 2022-12-30=150.5,2023-01-02=160',
      'eur>hrk 2022-12-30=7.5',
    ]);
  });

  it("reads one day's CSV, and names the currencies that it skips", async () => {
    const read = await readEcbFile(Buffer.from('Date, USD, QQQ, \n03 March 2025, 1.2000, 2, \n'));
    expect(listed(read)).toEqual(['eur>usd 2025-03-03=1.2']);
    expect(read.warnings).toEqual([expect.stringContaining('skipped: qqq')]);
  });

  it.each([
    ['', "not one of the ECB's"],
    ['<html><body>Not found</body></html>', 'holds no rates'],
    [CSV.slice(0, -4), 'Line 3: its cells do not line up'],
    [CSV.replace('1.25', '1,25'), 'Line 2: its cells do not line up'],
    [CSV.replace('160', '0'), 'Line 2: the rate of JPY must be a number above zero'],
    [CSV.replace('2023-01-02', '01/02/2023'), 'Line 2: the date must be a real date'],
    [CSV.replace('2023-01-02', '2022-12-30'), 'USD already has another rate on 2022-12-30'],
    [CSV.replace('USD', 'EUR'), 'all per euro'],
    ['date,from,to,rate\n2025-01-01,eur,usd,1.1', 'The column "from"'],
    [XML.slice(0, -30), 'The XML cannot be read'],
    [zipOf('a.csv', CSV).subarray(0, 80), 'The ZIP is refused'],
    [zipOf('a.txt', CSV), 'one .csv or .xml file, not 0'],
    [zipOf('a.csv', CSV, { crc: 1 }), 'damaged'],
    [zipOf('a.csv', CSV + '\n'.repeat(1_000_000)), '100 times its size'],
    [zipOf('a.csv', CSV + '\n'.repeat(1_000_000), { size: 100 }), 'too many bytes'],
  ])('refuses a bad one (%#)', async (file, cause) => {
    await expect(readEcbFile(Buffer.from(file))).rejects.toThrow(cause);
  });
});

test('JSON rows are put in order, and the later of two for a day wins', async () => {
  const rows = [
    { date: '2025-02-01', from: 'GBP', to: 'usd', rate: 3 },
    { date: '2025-01-01', from: 'gbp', to: 'usd', rate: 1 },
    { date: '2025-02-01', from: 'gbp', to: 'USD', rate: 2 },
  ];
  expect(listed(await readRatesFile(Buffer.from(JSON.stringify(rows))))).toEqual([
    'gbp>usd 2025-01-01=1,2025-02-01=2',
  ]);
});

test.each([
  [1e-7, '0.0000001'],
  [1.25e-7, '0.000000125'],
  ['1.5E3', '1500'],
  ['012.3400', '12.34'],
  ['.5', '0.5'],
  [100, '100'],
  ['1.00000000000000000001', '1.00000000000000000001'],
])('the rate %j is exactly %s', (given, plain) => expect(exactRate.read(given)).toBe(plain));

test.each([0, -1, '0e5', '1,5', '', '.', null, true, [1], 1e21, '1e-31', 'Infinity'])(
  '%j is no rate',
  (given) => expect(exactRate.read(given)).toHaveProperty('reason'),
);
