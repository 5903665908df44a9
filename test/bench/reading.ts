import { deepStrictEqual, notDeepStrictEqual, strictEqual } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { newWorkspace } from '../support/workspaces';
import { BENCH_NOW, FIVE_YEARS } from './dataset';
import { record } from './figures';
import { formatSeconds, quantile, quantileOf, seconds } from './measure';
import { importAll, oneInvoiceVisible, send } from './workloads';

const MRR = `/reports/mrr?date=${FIVE_YEARS}`;
const REPORTS = [
  MRR,
  '/reports/summary',
  `${MRR}&region=eu`,
  `${MRR}&plan=team-monthly`,
  `${MRR}&breakdown=plan`,
  `${MRR}&breakdown=custom_industry`,
  `${MRR}&baseCurrency=eur`,
  '/reports/cohort',
  `/reports/retention?date=${FIVE_YEARS}`,
  `/reports/transactions?date=${FIVE_YEARS}`,
  `/reports/transactions?date=${FIVE_YEARS}&breakdown=country`,
  `/reports/cashflow-failed-payments?date=${FIVE_YEARS}`,
  '/reports/movement-table?date=last-month&limit=100',
  '/customers?q=company123',
  '/reports/data-health?limit=100',
];
const READERS = 50;

const read = async (server, path) => strictEqual((await server.request('GET', path)).status, 200);

/** The first request of a kind loads the ledgers that later ones find in memory, so it is shown apart. */
export async function reportTimes(server, recompute) {
  for (const path of REPORTS) {
    const first = await seconds(() => read(server, path));
    const median = await quantile(0.5, 7, () => read(server, path));
    record(
      path,
      `${formatSeconds(median)} (first: ${formatSeconds(first)})`,
      `${(recompute / median).toPrecision(3)} x the speed of SQL`,
    );
  }
}

/** A day later, a hundredth of the invoices get another amount. */
export async function lookBack(server, { bodies }, recompute) {
  const then = await server.get(MRR);
  await server.post('/test-clock', { now: new Date(Date.parse(BENCH_NOW) + 86_400_000).toISOString() });
  await send(server, 'invoices', bodies.edits, 'updated');
  notDeepStrictEqual(await server.get(MRR), then);
  const lookingBack = async () => deepStrictEqual(await server.get(`${MRR}&known_at=${BENCH_NOW}`), then);
  const first = await seconds(lookingBack);
  const median = await quantile(0.5, 3, lookingBack);
  record(
    'MRR with known_at, 1% changed since',
    `${formatSeconds(median)} (first: ${formatSeconds(first)})`,
    `${(recompute / median).toPrecision(3)} x the speed of SQL`,
  );
  record(
    'Restatements since then',
    formatSeconds(await seconds(() => read(server, `/reports/restatements?since=${BENCH_NOW}`))),
  );
}

/** While another workspace imports the same history: first single invoices, then many readers. */
export async function besideAnImport(server, dataset, prefix = '') {
  const other = await newWorkspace(server);
  let isImporting = true;
  const importing = importAll(other, dataset, 'inserted').finally(() => (isImporting = false));
  const latencies = [];
  const readers = (async () => {
    const visible = await oneInvoiceVisible(server, 'beside', 30);
    record(`${prefix}One invoice beside a bulk import, 95th percentile`, formatSeconds(visible));
    await Promise.all(
      Array.from({ length: READERS }, async (_, reader) => {
        for (let turn = reader; isImporting; turn++) {
          latencies.push(await seconds(() => read(server, REPORTS[turn % 2])));
          await sleep(1000);
        }
      }),
    );
  })();
  await Promise.all([importing, readers]);
  const shown =
    latencies.length === 0
      ? 'the import was over first'
      : [0.5, 0.95].map((share) => formatSeconds(quantileOf(share, latencies))).join(', ');
  record(`${prefix}MRR and summary for ${READERS} readers beside it: median, 95th percentile`, shown);
}
