import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { day, workbookOf } from '../files/workbook';
import { CLI } from '../support/cli';
import { startServer, temporaryDirectory } from '../support/server';
import { measured } from './command';
import { BENCH_NOW } from './dataset';
import { record } from './figures';
import { formatSeconds } from './measure';

const NAMES = [
  'id',
  'customer_id',
  'date',
  'plan',
  'interval',
  'amount_cents',
  'currency',
  'status',
  'period_start',
  'period_end',
];
const MONTHS_PER_CUSTOMER = 18;

function invoiceRows(count) {
  const customers = Math.ceil(count / MONTHS_PER_CUSTOMER);
  return Array.from({ length: count }, (_, row) => {
    const [customer, month] = [row % customers, Math.floor(row / customers)];
    const dateIn = (offset) =>
      new Date(Date.UTC(2021, (customer % 40) + offset, 1 + (customer % 28))).toISOString().slice(0, 10);
    const [plan, cents] = (customer + month) % 9 === 0 ? ['Pro', 9950] : ['Starter', 2900];
    const [id, customerId] = [
      `in_${String(row).padStart(20, '7')}`,
      `cus_${String(customer).padStart(14, '0')}`,
    ];
    return [
      id,
      customerId,
      dateIn(month),
      plan,
      'month',
      cents,
      'usd',
      'paid',
      dateIn(month),
      dateIn(month + 1),
    ];
  });
}

const WRITERS = {
  csv: (rows) => [NAMES, ...rows].map((cells) => cells.join()).join('\n'),
  json: (rows) =>
    JSON.stringify(rows.map((cells) => Object.fromEntries(NAMES.map((name, at) => [name, cells[at]])))),
  xlsx: (rows) =>
    workbookOf([
      NAMES,
      ...rows.map((cells) => cells.map((cell) => (/^\d{4}-/.test(cell) ? day(cell) : cell))),
    ]),
};

/** The time and peak memory of `analyze` and `import` in each format. */
export async function files(rowCount) {
  const directory = temporaryDirectory();
  const shown = ({ seconds, megabytes }) => `${formatSeconds(seconds)}, ${megabytes} MB`;
  try {
    for (const [format, write] of Object.entries(WRITERS)) {
      const file = path.join(directory, `invoices.${format}`);
      writeFileSync(file, write(invoiceRows(rowCount)));
      record(`analyze, ${format}`, shown(await measured([CLI, 'analyze', file, '--now', BENCH_NOW])));
      const server = await startServer({ clock: BENCH_NOW });
      const importing = measured([CLI, 'import', file, '--api-url', server.url, '--api-key', server.key]);
      record(`import, ${format}`, shown(await importing.finally(() => server.stop())));
    }
  } finally {
    rmSync(directory, { recursive: true });
  }
}
