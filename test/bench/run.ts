// npm run bench [-- SIZE [PART...]]. Prints each figure beside its baseline from the same run.
import { strictEqual } from 'node:assert';
import { cpus, totalmem } from 'node:os';
import Table from 'cli-table3';
import { sql, withDatabase } from '../support/database';
import { Fleet, startPostgres } from '../support/fleet';
import { canTestOnKafka, startBroker, testTopic, withAdmin } from '../support/kafka';
import { copyBaseline, recomputeBaseline } from './baselines';
import { consumeRates } from './consume';
import { BATCH_ROWS, BENCH_NOW, benchDataset, FIVE_YEARS } from './dataset';
import { formatSeconds, idleCpuPercent, peakMegabytes, quantile, seconds } from './measure';
import { checkTotals, CLIENTS, importAll, oneInvoiceVisible } from './workloads';

const REPORTS = [
  `/reports/mrr?date=${FIVE_YEARS}`,
  '/reports/summary',
  `/reports/mrr?date=${FIVE_YEARS}&region=eu`,
  `/reports/mrr?date=${FIVE_YEARS}&breakdown=plan`,
  '/reports/cohort',
  '/reports/retention',
  '/reports/transactions',
  '/reports/movement-table?date=last-month&limit=100',
  '/customers?q=company123',
];

const table = new Table({
  head: ['Figure', 'Measured', 'Ratio'],
  style: { head: [], border: [], compact: true },
});

function record(figure, measured, ratio = '') {
  console.error(`${figure}: ${measured} ${ratio}`);
  table.push([figure, measured, ratio]);
}

async function baselines(database, invoices) {
  const copy = await copyBaseline(database, invoices);
  record('Baseline: COPY, with a primary key and a customer index', formatSeconds(copy));
  const recompute = await recomputeBaseline(database);
  record('Baseline: monthly movements recomputed in SQL', formatSeconds(recompute));
  await database.query('DROP TABLE baseline');
  return { copy, recompute };
}

async function oneProcess(fleet, dataset, { copy, recompute }) {
  const server = await fleet.start('all');
  const eventCount = async () => (await sql(server, 'SELECT sum(event_count) FROM log_heads'))[0].sum;
  await sql(server, 'CHECKPOINT');
  const first = await importAll(server, server, dataset, 'inserted');
  record('Import until visible', formatSeconds(first), `${(first / copy).toFixed(1)} x COPY`);
  const [{ bytes }] = await sql(server, 'SELECT pg_database_size(current_database()) AS bytes');
  record('Size of the database', `${(bytes / 1e9).toFixed(2)} GB`);
  const events = await eventCount();
  const again = await importAll(server, server, dataset, 'unchanged');
  strictEqual(await eventCount(), events, 'The repeat made events');
  record(
    'The same data again (no new events)',
    formatSeconds(again),
    `${(again / first).toFixed(2)} x the first`,
  );

  for (const path of REPORTS) {
    const median = await quantile(0.5, 5, async () =>
      strictEqual((await server.request('GET', path)).status, 200),
    );
    record(path, formatSeconds(median), `${(recompute / median).toPrecision(3)} x the speed of SQL`);
  }
  record('One invoice until visible, 95th percentile', formatSeconds(await oneInvoiceVisible(server)));
  const rebuild = await seconds(async () => strictEqual((await fleet.run('rebuild')).status, 0));
  await checkTotals(server, dataset.history);
  record('Rebuild', formatSeconds(rebuild), `${(rebuild / copy).toFixed(1)} x COPY`);
  record('Peak memory', `${peakMegabytes(server.pid) ?? '?'} MB`);
  record('Idle, of one core', `${await idleCpuPercent([server])} %`);
}

async function overKafka(fleet, dataset, { copy }) {
  const [broker, topic] = [await startBroker(), testTopic()];
  try {
    Object.assign(fleet.env, { KAFKA_BROKERS: broker.address, RUNRATE_KAFKA_TOPIC: topic });
    const services = await fleet.startAll('gateway', 'ingestion', 'projector');
    const [gateway] = services;
    await sql(gateway, 'CHECKPOINT');
    const taken = await importAll(gateway, gateway, dataset, 'inserted');
    record(
      'Kafka, three services: import until visible',
      formatSeconds(taken),
      `${(taken / copy).toFixed(1)} x COPY`,
    );
    record(
      'Kafka: one invoice until visible, 95th percentile',
      formatSeconds(await oneInvoiceVisible(gateway)),
    );
    record(
      'Kafka: peak memory of gateway, ingestion, projector',
      `${services.map(({ pid }) => peakMegabytes(pid) ?? '?').join(', ')} MB`,
    );
    record('Kafka: the same when idle, of one core', `${(await idleCpuPercent(services)).join(', ')} %`);
    await fleet.stop();
    await withAdmin(broker.address, (admin) => admin.deleteTopics({ topics: [topic] }));
  } finally {
    await broker.stop();
  }
}

async function analytics(postgres, size) {
  const dataset = benchDataset(size);
  const { invoices, customers } = dataset.history;
  record('Data', `${invoices.length} invoices, ${customers.length} customers`);
  record('Import', `batches of ${BATCH_ROWS}, ${CLIENTS} clients`);
  const baseline = await withDatabase(await postgres.newDatabase(), (database) =>
    baselines(database, invoices),
  );
  // A million live objects would have this process collecting garbage on one of the server's cores.
  invoices.length = 0;
  for (const scenario of canTestOnKafka('Kafka') ? [oneProcess, overKafka] : [oneProcess]) {
    const fleet = new Fleet({ DATABASE_URL: await postgres.newDatabase(), RUNRATE_TEST_CLOCK: BENCH_NOW });
    await scenario(fleet, dataset, baseline).finally(() => fleet.stop());
  }
}

async function consume(postgres, size) {
  const fleet = new Fleet({ DATABASE_URL: await postgres.newDatabase(), RUNRATE_TEST_CLOCK: '' });
  await consumeRates(fleet, size, record).finally(() => fleet.stop());
}

const PARTS = { analytics, consume };

async function main() {
  const [size = 1_000_000, ...chosen] = process.argv.slice(2);
  const postgres = await startPostgres();
  try {
    for (const name of chosen.length > 0 ? chosen : Object.keys(PARTS)) {
      if (!(name in PARTS)) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}, not ${name}`);
      await PARTS[name](postgres, Number(size));
    }
    const { rows } = await withDatabase(await postgres.newDatabase(), (database) =>
      database.query('SHOW server_version'),
    );
    const machine = `${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
    console.log(
      `${machine}, Node ${process.versions.node}, PostgreSQL ${rows[0].server_version}\n${table.toString()}`,
    );
  } finally {
    await postgres.stop();
  }
}

void main();
