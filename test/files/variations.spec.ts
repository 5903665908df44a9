import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { encode } from 'iconv-lite';
import { fixture, read } from './read';
import { day, workbookOf } from './workbook';

const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const AMOUNT = /^\d+\.\d\d$/;

const csv = (rows, options = {}) => stringify(rows, options);
const changing = (pattern, change) => (rows) =>
  rows.map((cells) => cells.map((cell) => (pattern.test(cell) ? change(cell) : cell)));
const dates = (spell) => changing(DATE, (cell) => spell(new Date(cell), ...DATE.exec(cell).slice(1)));
const amounts = (spell) => changing(AMOUNT, (cell) => spell(Number(cell)));
const header =
  (change) =>
  ([names, ...rows]) => [names.map(change), ...rows];
const inLocale = (locale, options = {}) =>
  amounts((amount) => amount.toLocaleString(locale, { minimumFractionDigits: 2, ...options }));
const records = ([names, ...rows]) =>
  rows.map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index] || null])));
const typed = (rows, from1904) =>
  amounts((amount) => amount)(changing(DATE, (cell) => day(cell, from1904))(rows));

/** What people do to a table, whatever they then save it as. */
const EDITS = {
  'nothing changed': (rows) => rows,
  'names in capitals': header((name) => name.toUpperCase().replaceAll(' ', '_')),
  'names with spaces': header((name) => ` ${name.replaceAll('_', ' ')} `),
  'columns reversed': (rows) => rows.map((cells) => cells.toReversed()),
  'a title': (rows) => [['Billing report, 2025'], [], ...rows],
  'empty rows': (rows) => rows.flatMap((cells) => [cells, cells.map(() => '')]),
  'a total': (rows) => [
    ...rows,
    rows[1].map((cell, index) => (index === 0 ? 'Total' : AMOUNT.test(cell) ? '99999.00' : '')),
  ],
  'decimal commas': inLocale('de', { useGrouping: false }),
  'English thousands': inLocale('en'),
  'German thousands': inLocale('de'),
  'French thousands': inLocale('fr'),
  'Swiss thousands': inLocale('de-CH'),
  'signs before': inLocale('en', { style: 'currency', currency: 'USD' }),
  'codes after': inLocale('de', { style: 'currency', currency: 'USD', currencyDisplay: 'code' }),
  'American dates': dates((_, y, m, d) => `${+m}/${+d}/${y}`),
  'British dates': dates((_, y, m, d) => `${d}/${m}/${y}`),
  'German dates': dates((_, y, m, d) => `${d}.${m}.${y.slice(2)}`),
  'years first': dates((_, y, m, d) => `${y}/${m}/${d}`),
  'compact dates': dates((_, y, m, d) => y + m + d),
  'month names': dates((date) => date.toLocaleDateString('en-US', { dateStyle: 'long', timeZone: 'UTC' })),
  'short month names': dates((date) => date.toUTCString().slice(5, 16).replaceAll(' ', '-')),
  midnights: dates((_, y, m, d) => `${y}-${m}-${d} 00:00:00`),
  'serial dates': changing(DATE, (cell) => String(day(cell).value)),
};

const SAVES = {
  'UTF-8': csv,
  'UTF-8 with a mark, quotes and Windows lines': (rows) =>
    csv(rows, { bom: true, quoted: true, record_delimiter: '\r\n' }),
  'UTF-16 with tabs': (rows) => encode(csv(rows, { delimiter: '\t' }), 'utf-16le', { addBOM: true }),
  'UTF-16 with no mark and old Mac lines': (rows) =>
    encode(csv(rows, { record_delimiter: '\r' }), 'utf-16be'),
  'Windows-1252 with semicolons': (rows) =>
    encode(csv(rows, { delimiter: ';' }).replaceAll('\u202f', '\u00a0'), 'windows-1252'),
  'XLSX of texts': workbookOf,
};

const OTHER_FORMATS = {
  XLSX: (rows) => workbookOf(typed(rows, false)),
  'XLSX of 1904': (rows) => workbookOf(typed(rows, true), { from1904: true }),
  JSON: (rows) => JSON.stringify(records(rows), null, 2),
  'JSON in UTF-16': (rows) => encode(JSON.stringify(records(rows)), 'utf-16le', { addBOM: true }),
  'JSON Lines': (rows) =>
    records(rows)
      .map((record) => JSON.stringify(record))
      .join('\r\n'),
};

const outcomeOf = ({ invoices, customers, plans, rejections, warnings }) => ({
  invoices,
  customers,
  plans,
  rejections,
  warnings,
});

describe.each(['invoices.csv', 'periods.csv'])('variations of %s', (name) => {
  const rows = parse(fixture(name));
  let clean;
  beforeAll(async () => {
    clean = outcomeOf(await read(fixture(name)));
    expect([clean.invoices.length, clean.rejections]).toEqual([rows.length - 1, []]);
  });

  it.each(Object.keys(EDITS))('gives the clean result with %s, however it is saved', async (edit) => {
    for (const [save, write] of Object.entries(SAVES)) {
      expect({ save, ...outcomeOf(await read(write(EDITS[edit](rows)))) }).toEqual({ save, ...clean });
    }
  });

  it.each(Object.keys(OTHER_FORMATS))('gives the clean result as %s', async (format) => {
    expect(outcomeOf(await read(OTHER_FORMATS[format](rows), { amounts: 'major' }))).toEqual(clean);
  });

  it.each<[string, (rows) => string | Buffer, string, object]>([
    [
      'no day after the 12th',
      (all) => csv(dates((_, y, m) => `04/${m}/${y}`)(all)),
      '--date-format',
      { dateFormat: 'dmy' },
    ],
    [
      'only amounts such as 1.200',
      (all) => csv(amounts(() => '1.200')(all), { delimiter: ';' }),
      '--decimal',
      { decimal: 'comma' },
    ],
    [
      'a Cyrillic code page',
      (all) => encode(csv(all).replaceAll('Team', 'Команда'), 'cp1251'),
      '--encoding',
      { encoding: 'cp1251' },
    ],
  ])('names the flag that settles %s', async (_, write, flag, flags) => {
    await expect(read(write(rows))).rejects.toThrow(flag);
    expect((await read(write(rows), flags)).invoices).toHaveLength(rows.length - 1);
  });
});

it.each(['(1,500.00)', '($1,500.00)', '-$1,500.00', '1,500.00-', '−1500'])(
  'reads %s as a credit, however it is saved',
  async (credit) => {
    const rows = [
      ['customer', 'date', 'type', 'amount'],
      ['a', '2025-01-01', 'one-time', '0.50'],
      ['a', '2025-01-02', 'refund', credit],
    ];
    for (const write of Object.values(SAVES)) {
      const content = write(
        rows.map((cells) => cells.map((cell) => (write === SAVES['UTF-8'] ? cell : cell.replace('−', '-')))),
      );
      expect((await read(content)).invoices.map((line) => line.amount_cents)).toEqual([50, -150000]);
    }
  },
);
