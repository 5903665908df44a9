import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { explainMembers, foldCustomer } from '#domain/mrr';
import { invoiceReader } from '#domain/records';
import { runCli } from '../support/cli';
import { holdToDocument } from '../support/documented';
import { NOW, startServer, temporaryDirectory } from '../support/server';
import { customers, invoice, invoiceRows, mrrRules, PLANS, SEED } from '../support/stories';
import { newWorkspace } from '../support/workspaces';

let server;

beforeAll(async () => {
  server = await startServer();
  await holdToDocument(server);
});
afterAll(() => server.stop());

async function workspaceWith(lines) {
  const acme = await newWorkspace(server);
  await acme.load('plans', PLANS);
  await acme.load('customers', customers(...new Set(lines.map(({ customer_id }) => customer_id))));
  await acme.load('invoices', lines);
  return acme;
}

test('each movement has its lines, its rule and its arithmetic, and each other line its reason', async () => {
  const line = (id, date, amount, more = {}) => invoice(id, 'a', date, amount, more);
  const acme = await workspaceWith([
    line('year', '2023-01-01', 120_000, { plan_id: 'yearly' }),
    line('stub', '2025-01-15', 5429, { end_date: '2025-02-01' }),
    line('feb', '2025-02-01', 9900),
    line('void', '2025-02-02', 9900, { status: 'void' }),
    line('back', '2025-02-10', 3300, { type: 'refund', refunded_invoice_id: 'feb' }),
    line('setup', '2025-02-11', 500, { type: 'one-time' }),
    line('mar-1', '2025-03-01', 9000),
    line('mar-2', '2025-03-01', 9900),
    line('more', '2025-03-17', 1500, { plan_id: 'addon', prorated: true, end_date: '2025-04-01' }),
    line('end', '2025-03-25', 0, { type: 'cancellation' }),
    line('again', '2025-04-25', 0, { type: 'cancellation' }),
    line('ahead', '2025-07-01', 9900),
  ]);
  await acme.post('/settings', { refunds: 'proportional' });
  const { movements, ignored, steady } = await acme.get('/customers/a/explain');
  expect(movements.map(({ date, type, mrr_change }) => [date, type, mrr_change])).toEqual(
    await acme.movements('a'),
  );
  expect(movements.map(({ rule, invoice_ids, explanation }) => [rule, invoice_ids, explanation])).toEqual([
    ['2. Monthly value', ['year'], expect.stringContaining('$1,200.00 a year is $100.00 a month')],
    [
      '7. Lapses',
      ['year'],
      expect.stringContaining('paid until 2024-01-01, and no renewal came within the grace of 14 days'),
    ],
    [
      '5. Short periods',
      ['stub'],
      expect.stringContaining('$54.29 for 17 of the 31 days of a month is $99.00 a month'),
    ],
    [
      '9. Refunds',
      ['feb', 'back'],
      expect.stringMatching(/takes off its share, \$33\.00 a month.*\$99\.00 - \$33\.00 = \$66\.00/),
    ],
    ['2. Monthly value', ['mar-2'], expect.stringContaining('refund stops')],
    [
      '6. Prorations',
      ['more'],
      expect.stringContaining('$15.00 for 15 of the 31 days of a month is $31.00 a month'),
    ],
    [
      '8. Cancellations',
      ['more', 'end', 'mar-2'],
      expect.stringContaining('Cancellation end ends the subscription on 2025-03-25'),
    ],
  ]);
  expect([ignored.map(({ invoice_id, reason }) => [invoice_id, reason]), steady]).toEqual([
    [
      ['void', 'It is void.'],
      ['setup', expect.stringContaining('one-time')],
      ['mar-1', expect.stringContaining('reissue')],
      ['again', expect.stringContaining('Nothing that it could end')],
      ['ahead', 'It does not start until 2025-07-01.'],
    ],
    [],
  ]);
});

test("an explanation has exactly the fold's movements, and accounts for every line once", () => {
  const plans = new Map(PLANS.map((plan) => [plan.id, { billing_freq_count: 1, ...plan }]));
  fc.assert(
    fc.property(invoiceRows(['a']), mrrRules, (rows, rules) => {
      const lines = rows.map((row) => invoiceReader.read(row));
      const { movements, ignored, steady } = explainMembers([{ lines, plans }], rules, Date.parse(NOW));
      expect(movements.map(({ movement }) => movement)).toEqual(
        foldCustomer(lines, plans, rules, Date.parse(NOW)).movements.filter(({ type }) => type),
      );
      const cited = new Set(movements.flatMap((one) => one.lines.flatMap(({ invoices }) => invoices)));
      expect(
        [...cited, ...[...ignored, ...steady].map(({ line }) => line)].map(({ id }) => id).sort(),
      ).toEqual(lines.map(({ id }) => id).sort());
      expect(
        JSON.stringify([
          movements.map((one) => one.lines.map(({ explanation }) => explanation)),
          steady.map(({ reason }) => reason),
        ]),
      ).not.toMatch(/undefined|NaN|Infinity/);
    }),
    { seed: SEED, numRuns: 500 },
  );
});

test('data health finds each kind of mistake and no clean customer, and analyze prints the same', async () => {
  const months = (id, amounts, more = {}) =>
    amounts.map((amount, step) =>
      invoice(`${id}-${step}`, id, `2025-0${7 - amounts.length + step}-01`, amount, more),
    );
  const lines = [
    invoice('stub', 'clean', '2025-03-20', 400, { end_date: '2025-04-01' }),
    ...months('clean', [1000, 1000, 3000]),
    ...['x', 'y'].map((subscription_id) =>
      invoice(`twice-${subscription_id}`, 'twice', '2025-06-01', 700, { subscription_id }),
    ),
    ...['05-20', '06-01'].map((day) => invoice(`overlap-${day}`, 'overlap', `2025-${day}`, 600)),
    invoice('misfit', 'misfit', '2025-06-01', 1200, { plan_id: 'yearly', end_date: '2025-07-01' }),
    ...months('cents', [2900, 290_000, 2900]),
    invoice('overdue', 'overdue', '2025-05-10', 500),
    ...months('abroad', [8000], { currency: 'mnt', plan_id: 'pro' }),
  ];
  const { result, summary } = await (await workspaceWith(lines)).get('/reports/data-health');
  expect(
    result.list.map(({ kind, customer_id, invoice_ids, mrr_at_stake }) => [
      kind,
      customer_id,
      invoice_ids,
      mrr_at_stake,
    ]),
  ).toEqual([
    ['missing_rate', null, [], 8000],
    ['unusual_amount', 'cents', ['cents-1'], 287_100],
    ['period_mismatch', 'misfit', ['misfit'], expect.closeTo(1115, -2)],
    ['duplicate', 'twice', ['twice-x', 'twice-y'], 700],
    ['overlap', 'overlap', ['overlap-05-20', 'overlap-06-01'], 600],
    ['overdue_renewal', 'overdue', ['overdue'], 500],
  ]);
  expect(summary).toContainEqual({ kind: 'duplicate', count: 1, mrr_at_stake: 700 });

  const folder = temporaryDirectory();
  const files = Object.entries({ plans: PLANS, invoices: lines }).map(([name, rows]) => {
    writeFileSync(path.join(folder, `${name}.json`), JSON.stringify(rows));
    return path.join(folder, `${name}.json`);
  });
  const { stderr, status } = await runCli(['analyze', ...files, '--now', NOW, '--base-currency', 'usd']);
  rmSync(folder, { recursive: true });
  expect([status, result.list.filter(({ description }) => !stderr.includes(description))]).toEqual([0, []]);
});
