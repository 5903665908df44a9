import { strictEqual } from 'node:assert';
import { addMonths, dayOf, formatDay } from '#domain/calendar';
import { newWorkspace } from '../support/workspaces';
import { benchDataset, bodiesOf } from './dataset';
import { record } from './figures';
import { formatSeconds, seconds } from './measure';
import { importAll, send } from './workloads';

const MONTHS = 50;

/** Seconds until one customer's lines, on as many subscriptions as that takes, are visible. */
async function oneCustomer(server, count) {
  const workspace = await newWorkspace(server);
  await workspace.load('plans', { id: 'seat', name: 'Seat', billing_freq: 'month', currency: 'usd' });
  await workspace.load('customers', { id: 'large', name: 'Large' });
  const subscriptions = count / MONTHS;
  const lines = Array.from({ length: count }, (_, line) => ({
    id: `line-${line}`,
    customer_id: 'large',
    subscription_id: `s${line % subscriptions}`,
    type: 'subscription',
    plan_id: 'seat',
    date: formatDay(
      addMonths(dayOf(2021, 11, 1 + ((line % subscriptions) % 28)), Math.floor(line / subscriptions)),
    ),
    amount_cents: 1000,
  }));
  const bodies = bodiesOf(lines);
  return seconds(async () => {
    await send(workspace, 'invoices', bodies, 'inserted');
    strictEqual((await workspace.get('/reports/summary')).summary.mrr_current, subscriptions * 1000);
  });
}

/** A tenth of the data in a new server, beside the whole as `fullImport` timed it. */
export async function growth(fleet, size, fullImport) {
  const server = await fleet.start('all');
  const tenth = await importAll(server, benchDataset(size / 10), 'inserted');
  record(
    'Import of a tenth of the data',
    formatSeconds(tenth),
    `the whole takes ${(fullImport / tenth).toFixed(1)} x`,
  );
  const [few, many] = [await oneCustomer(server, 5_000), await oneCustomer(server, 50_000)];
  record(
    'One customer with 5,000 and 50,000 lines',
    `${formatSeconds(few)}, ${formatSeconds(many)}`,
    `${(many / few).toFixed(1)} x`,
  );
}
