import { strictEqual } from 'node:assert';
import { sql, withDatabase } from '../support/database';
import { Fleet } from '../support/fleet';
import { canTestOnKafka, startBroker, testTopic, withAdmin } from '../support/kafka';
import { copyBaseline, recomputeBaseline } from './baselines';
import { BENCH_NOW, benchDataset } from './dataset';
import { record } from './figures';
import { growth } from './growth';
import { formatSeconds, idleCpuPercent, peakMegabytes, quantileOf, seconds } from './measure';
import { besideAnImport, lookBack, reportTimes } from './reading';
import { checkTotals, importAll, oneInvoiceVisible } from './workloads';

async function baselines(database, invoices) {
  const copies = [];
  for (let run = 0; run < 3; run++) copies.push(await copyBaseline(database, invoices));
  const copy = quantileOf(0.5, copies);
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
  const first = await importAll(server, dataset, 'inserted');
  record('Import until visible', formatSeconds(first), `${(first / copy).toFixed(1)} x COPY`);
  const [{ bytes }] = await sql(server, 'SELECT pg_database_size(current_database()) AS bytes');
  record('Size of the database', `${(bytes / 1e9).toFixed(2)} GB`);
  const events = await eventCount();
  const again = await importAll(server, dataset, 'unchanged');
  strictEqual(await eventCount(), events, 'The repeat made events');
  record(
    'The same data again (no new events)',
    formatSeconds(again),
    `${(again / first).toFixed(2)} x the first`,
  );

  await reportTimes(server, recompute);
  record(
    'One invoice until visible, 95th percentile',
    formatSeconds(await oneInvoiceVisible(server, 'first')),
  );
  const rebuild = await seconds(async () => strictEqual((await fleet.run('rebuild')).status, 0));
  await checkTotals(server, dataset.history);
  record('Rebuild', formatSeconds(rebuild), `${(rebuild / copy).toFixed(1)} x COPY`);
  await lookBack(server, dataset, recompute);
  await besideAnImport(server, dataset);
  record('Peak memory, through all of that', `${peakMegabytes(server.pid) ?? '?'} MB`);
  record('Idle, of one core', `${await idleCpuPercent([server])} %`);
  return first;
}

async function overKafka(fleet, dataset, { copy }) {
  const [broker, topic] = [await startBroker(), testTopic()];
  try {
    Object.assign(fleet.env, { KAFKA_BROKERS: broker.address, RUNRATE_KAFKA_TOPIC: topic });
    const services = await fleet.startAll('gateway', 'ingestion', 'projector');
    const [gateway] = services;
    await sql(gateway, 'CHECKPOINT');
    const taken = await importAll(gateway, dataset, 'inserted');
    record(
      'Kafka, three services: import until visible',
      formatSeconds(taken),
      `${(taken / copy).toFixed(1)} x COPY`,
    );
    record(
      'Kafka: one invoice until visible, 95th percentile',
      formatSeconds(await oneInvoiceVisible(gateway, 'first')),
    );
    await besideAnImport(gateway, dataset, 'Kafka: ');
    record(
      'Kafka: peak memory of gateway, ingestion, projector',
      `${services.map(({ pid }) => peakMegabytes(pid) ?? '?').join(', ')} MB`,
    );
    await fleet.stop();
    await withAdmin(broker.address, (admin) => admin.deleteTopics({ topics: [topic] }));
  } finally {
    await broker.stop();
  }
}

export async function analytics(size, postgres) {
  const dataset = benchDataset(size);
  const { invoices, customers } = dataset.history;
  record('Data', `${invoices.length} invoices, ${customers.length} customers`);
  const baseline = await withDatabase(await postgres.newDatabase(), (database) =>
    baselines(database, invoices),
  );
  // A million live objects would have this process collecting garbage on one of the server's cores.
  invoices.length = 0;
  const inFleet = async (scenario) => {
    const fleet = new Fleet({ DATABASE_URL: await postgres.newDatabase(), RUNRATE_TEST_CLOCK: BENCH_NOW });
    return scenario(fleet).finally(() => fleet.stop());
  };
  const fullImport = await inFleet((fleet) => oneProcess(fleet, dataset, baseline));
  await inFleet((fleet) => growth(fleet, size, fullImport));
  if (canTestOnKafka('Kafka')) await inFleet((fleet) => overKafka(fleet, dataset, baseline));
}
