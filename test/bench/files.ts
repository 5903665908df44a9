import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { day, workbookOf } from '../files/workbook';
import { cleanEnvironment, CLI } from '../support/cli';
import { startServer, temporaryDirectory } from '../support/server';
import { BENCH_NOW } from './dataset';
import { peakMegabytes, seconds } from './measure';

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
const POLL_MS = 50;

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

async function measured(args) {
  const child = spawn(process.execPath, [CLI, ...args], {
    env: cleanEnvironment(),
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const errors = text(child.stderr);
  let megabytes = null;
  const poll = setInterval(() => {
    try {
      megabytes = peakMegabytes(child.pid);
    } catch {
      // The process has just ended, and the last reading stands.
    }
  }, POLL_MS);
  const elapsed = await seconds(() => once(child, 'exit'));
  clearInterval(poll);
  if (child.exitCode !== 0) throw new Error(`runrate ${args[0]} failed: ${await errors}`);
  return { seconds: elapsed, megabytes };
}

/** The time and peak memory of `analyze` and `import` for this many invoice lines, in each format. */
export async function benchFiles(rowCount = 1_000_000, formats = Object.keys(WRITERS)) {
  const directory = temporaryDirectory();
  const results = [];
  try {
    for (const format of formats) {
      const file = path.join(directory, `invoices.${format}`);
      writeFileSync(file, WRITERS[format](invoiceRows(rowCount)));
      const analyze = await measured(['analyze', file, '--now', BENCH_NOW]);
      const server = await startServer({ clock: BENCH_NOW });
      try {
        const imported = await measured(['import', file, '--api-url', server.url, '--api-key', server.key]);
        results.push({ format, analyze, import: imported });
      } finally {
        await server.stop();
      }
    }
    return results;
  } finally {
    rmSync(directory, { recursive: true });
  }
}
