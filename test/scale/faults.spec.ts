// Each test disturbs an import of the same seeded history, and must end as the undisturbed one did.
import { rmSync } from 'node:fs';
import path from 'node:path';
import { Random } from '../../apps/cli/src/demo';
import { SHARD_COUNT } from '#domain/events';
import { eventually, sql, withDatabase } from '../support/database';
import {
  needingBroker,
  produce,
  readTopic,
  startBroker,
  startOwnBroker,
  testTopic,
  withAdmin,
} from '../support/kafka';
import { temporaryDirectory } from '../support/server';
import { invoice, SEED } from '../support/stories';
import { Fleet, startPostgres } from '../support/fleet';
import {
  batches,
  everythingIn,
  history,
  importHistory,
  sendCatalog,
  sendUntilAcknowledged,
} from './workload';

const EVENT_COUNT = history.plans.length * SHARD_COUNT + history.customers.length + history.invoices.length;
const VIA_KAFKA = 'runrate_projected_events_total{origin="kafka"}';

needingBroker(describe, 'faults')('over Kafka', () => {
  let postgres, broker, undisturbed, fleet, topic;

  beforeAll(async () => {
    [postgres, broker] = await Promise.all([startPostgres({ fresh: true }), startBroker()]);
    const calm = new Fleet({ DATABASE_URL: await postgres.newDatabase() });
    const server = await calm.start('all');
    await importHistory(server);
    undisturbed = await everythingIn(server);
    await calm.stop();
    expect(undisturbed.at(-1).result.count).toBe(history.invoices.length);
  });
  beforeEach(async () => {
    topic = testTopic();
    fleet = new Fleet({
      DATABASE_URL: await postgres.newDatabase(),
      KAFKA_BROKERS: broker.address,
      RUNRATE_KAFKA_TOPIC: topic,
    });
  });
  afterEach(async () => {
    await fleet.stop();
    await withAdmin(
      broker.address,
      async (admin) => (await admin.listTopics()).includes(topic) && admin.deleteTopics({ topics: [topic] }),
    );
  });
  afterAll(() => Promise.all([postgres?.stop(), broker?.stop()]));

  async function expectUndisturbed(gateway) {
    expect(await everythingIn(gateway)).toEqual(undisturbed);
    const counts = await sql(
      gateway,
      'SELECT sum(event_count)::int FROM log_entries UNION SELECT sum(event_count)::int FROM projections',
    );
    expect(counts).toEqual([{ sum: EVENT_COUNT }]);
  }

  /** Without repeats. */
  async function messagesInTopic() {
    return [
      ...new Map(
        (await readTopic(broker.address, topic)).map((message) => [JSON.parse(message.value).id, message]),
      ).values(),
    ];
  }

  const eventsIn = (messages) => messages.flatMap(({ value }) => JSON.parse(value).events);

  test('kill -9 of ingestion, the projector and PostgreSQL', async () => {
    const [gateway, ingestion, projector] = await fleet.startAll('gateway', 'ingestion', 'projector');
    const replace = (server, service) => () => server.kill('SIGKILL').then(() => fleet.start(service));
    await importHistory(gateway, {
      4: replace(projector, 'projector'),
      8: replace(ingestion, 'ingestion'),
      16: postgres.kill,
    });
    await expectUndisturbed(gateway);
    await eventually(async () => expect(eventsIn(await messagesInTopic())).toHaveLength(EVENT_COUNT));
  });

  needingBroker(test, "the broker's death", { own: true })(
    'kill -9 of the broker: imports go on, and its consumer is unhealthy',
    async () => {
      const mortal = await startOwnBroker();
      try {
        fleet.env.KAFKA_BROKERS = mortal.address;
        const [gateway, ingestion, projector] = await fleet.startAll('gateway', 'ingestion', 'projector');
        await sendCatalog(gateway);
        for (const [index, rows] of batches.entries()) {
          if (index === 8) void mortal.kill();
          await gateway.load('invoices', rows);
        }
        await eventually(async () =>
          expect((await projector.request('GET', '/health/ready')).body.message).toContain('consumer'),
        );
        expect((await ingestion.request('GET', '/health/ready')).status).toBe(200);
        expect(await ingestion.metric('runrate_relay_lag_events')).toBeGreaterThan(0);
        expect(await gateway.metric('runrate_projection_lag_events')).toBeGreaterThan(0);

        await mortal.start();
        await expectUndisturbed(gateway);
        await eventually(async () =>
          expect((await projector.request('GET', '/health/ready')).status).toBe(200),
        );
        expect(await ingestion.metric('runrate_relay_failures_total')).toBeGreaterThan(0);
      } finally {
        await mortal.stop();
      }
    },
  );

  test('three projectors: one joins, and one freezes in a transaction past its timeout and then resumes', async () => {
    const [gateway, , frozen, steady] = await fleet.startAll(
      'gateway',
      'ingestion',
      'projector',
      'projector',
    );
    await sendCatalog(gateway);
    await gateway.get('/plans');
    await eventually(async () => {
      const shares = [frozen, steady].map(
        ({ output }) => JSON.parse(output.stderr.match(/(?<="partitions":)\[.*?\]/g).at(-1)).length,
      );
      expect(shares).toEqual([8, 8]);
    });
    await withDatabase(gateway.databaseUrl(), async (client) => {
      // Both are held up with two shards locked each, so that the freeze surely falls inside a transaction.
      await client.query('BEGIN; LOCK ledgers');
      await gateway.load('invoices', batches[8]);
      await eventually(async () =>
        expect((await client.query('SELECT FROM pg_locks WHERE NOT granted')).rowCount).toBe(4),
      );
      process.kill(frozen.pid, 'SIGSTOP');
      await client.query('COMMIT');
    });

    let joined;
    await importHistory(gateway, { 5: async () => (joined = await fleet.start('projector')) });
    await expectUndisturbed(gateway);

    process.kill(frozen.pid, 'SIGCONT');
    const before = await frozen.metric(VIA_KAFKA);
    let round = 0;
    await eventually(async () => {
      const extras = history.customers
        .slice(0, 60)
        .map(({ id }) =>
          invoice(id, id, '2025-06-01', ++round, { type: 'one-time', plan_id: null, status: 'void' }),
        );
      await gateway.load('invoices', extras);
      await gateway.get('/plans');
      expect(await frozen.metric(VIA_KAFKA)).toBeGreaterThan(before ?? 0);
      expect(await joined.metric(VIA_KAFKA)).toBeGreaterThan(0);
    });
    for (const { id } of history.customers.slice(0, 60)) await gateway.delete(`/data/invoices/${id}`);
    expect(await everythingIn(gateway)).toEqual(undisturbed);
  });

  test('eight importers write overlapping records, through the gateway and straight to two ingestions', async () => {
    const [gateway, first, second, projector] = await fleet.startAll(
      'gateway',
      'ingestion',
      'ingestion',
      'projector',
    );
    const importer = async (number) => {
      const random = new Random(SEED + number);
      const client = [gateway, first, second][number % 3];
      await sendCatalog(client);
      // Each row goes to two or three importers, in an order of their own.
      const rows = history.invoices
        .filter((_, index) => (index + number) % 3 === 0)
        .map((row) => ({ row, place: random.next() }));
      rows.sort((a, b) => a.place - b.place);
      let inserted = 0;
      while (rows.length > 0)
        inserted += (
          await sendUntilAcknowledged(
            client,
            'invoices',
            rows.splice(0, 600).map(({ row }) => row),
          )
        ).inserted;
      return inserted;
    };
    const inserted = await Promise.all(Array.from({ length: 8 }, (_, number) => importer(number)));
    expect(inserted.reduce((sum, count) => sum + count)).toBe(history.invoices.length);
    await expectUndisturbed(gateway);
    expect(await projector.metric(VIA_KAFKA)).toBe(EVENT_COUNT);

    const messages = await messagesInTopic();
    expect(new Set(messages.map(({ partition }) => partition)).size).toBe(SHARD_COUNT);
    expect(messages.map(({ value }) => value.toString()).join()).not.toMatch(/Demo company|billing@/);
    const [{ identity }] = await sql(
      gateway,
      `SELECT system_identifier || '-' || oid AS identity FROM pg_control_system(), pg_database WHERE datname = current_database()`,
    );
    await eventually(() =>
      withAdmin(broker.address, async (admin) => {
        const [{ partitions }] = await admin.fetchOffsets({
          groupId: `runrate.projector.${identity}`,
          topics: [topic],
        });
        const ends = await admin.fetchTopicOffsets(topic);
        const byPartition = (list) =>
          Object.fromEntries(list.map(({ partition, offset }) => [partition, offset]));
        expect(byPartition(partitions)).toEqual(byPartition(ends));
      }),
    );
  });

  test('the topic is deleted, and filled again', async () => {
    const [gateway] = await fleet.startAll('gateway', 'ingestion', 'projector');
    await importHistory(gateway, {
      12: () => withAdmin(broker.address, (admin) => admin.deleteTopics({ topics: [topic] })),
    });
    await expectUndisturbed(gateway);
    await eventually(async () => expect(eventsIn(await messagesInTopic())).toHaveLength(EVENT_COUNT));
  });

  test('a topic that is replaced between two writes is filled again too', async () => {
    const server = await fleet.start('all');
    await sendCatalog(server);
    await server.get('/plans');
    await withAdmin(broker.address, async (admin) => {
      await admin.deleteTopics({ topics: [topic] });
      await eventually(() => admin.createTopics({ topics: [{ topic, numPartitions: SHARD_COUNT }] }));
    });
    await importHistory(server);
    await expectUndisturbed(server);
    await eventually(async () => expect(eventsIn(await messagesInTopic())).toHaveLength(EVENT_COUNT));
  });

  test.each(['gzip', 'snappy', 'lz4', 'zstd'])(
    'a topic of one partition that the broker compresses with %s',
    async (codec) => {
      const configEntries = [{ name: 'compression.type', value: codec }];
      await withAdmin(broker.address, (admin) =>
        eventually(() => admin.createTopics({ topics: [{ topic, numPartitions: 1, configEntries }] })),
      );
      const server = await fleet.start('all');
      await sendCatalog(server);
      await server.load('invoices', history.invoices);
      await expectUndisturbed(server);
      expect(await server.metric(VIA_KAFKA)).toBe(EVENT_COUNT);
    },
  );

  test('poison in the topic and in the log is set aside, listed and retried', async () => {
    const [gateway, , projector] = await fleet.startAll('gateway', 'ingestion', 'projector');
    await sendCatalog(gateway);
    await eventually(async () => expect(await projector.metric('runrate_projection_lag_events')).toBe(0));
    const [real] = await messagesInTopic();
    const forged = {
      ...JSON.parse(real.value),
      id: '00000000-0000-0000-0000-000000000000',
      position: 3,
      type: 'customer.deleted',
      events: [{ id: 'c00001' }],
    };
    await produce(broker.address, topic, [
      { value: 'not an event' },
      { value: null },
      { key: real.key, partition: real.partition, value: JSON.stringify(forged) },
    ]);

    // As if a newer ingestion had written one entry.
    await projector.stop();
    await gateway.load('invoices', batches[0]);
    await sql(
      gateway,
      `UPDATE log_entries SET version = 2 WHERE id = (SELECT id FROM log_entries WHERE type = 'invoice.saved' LIMIT 1)`,
    );
    await fleet.start('projector');
    await importHistory(gateway);

    await eventually(async () =>
      expect((await gateway.get('/set-aside')).result.list.map(({ kind }) => kind)).toEqual([
        'events',
        'message',
        'message',
      ]),
    );
    expect((await gateway.get('/reports/mrr')).warnings).toEqual([
      expect.stringContaining('could not be processed'),
    ]);
    expect(await fleet.run('set-aside', '--retry')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('Version 2 of invoice.saved is unknown'),
    });
    await sql(gateway, 'UPDATE log_entries SET version = 1');
    expect(await fleet.run('set-aside', '--retry')).toMatchObject({ status: 0, stdout: '' });
    await expectUndisturbed(gateway);
  });

  test('a rebuild during an import; a rebuild mends damage, and reports answer the same throughout', async () => {
    const [gateway] = await fleet.startAll('gateway', 'ingestion', 'projector');
    await sendCatalog(gateway);
    let rebuilt;
    const rebuilding = fleet.run('rebuild').then((result) => (rebuilt = result));
    // Paced by the rebuild, which takes a while to start, so that it surely meets the import.
    for (let index = 0; !rebuilt; index++) {
      await gateway.load('invoices', history.invoices.slice(index * 20, index * 20 + 20));
      await gateway.get('/plans');
    }
    expect(await rebuilding).toMatchObject({ status: 0 });
    await importHistory(gateway);
    await expectUndisturbed(gateway);

    await sql(
      gateway,
      `UPDATE period_tallies SET "new" = 1; DELETE FROM movements WHERE type = 'churn'; UPDATE ledgers SET lines = '[]'`,
    );
    expect((await fleet.run('rebuild')).stdout).toContain(`rebuilt from ${EVENT_COUNT} events`);
    await expectUndisturbed(gateway);

    let done = false;
    const again = fleet.run('rebuild').finally(() => (done = true));
    while (!done) expect((await gateway.request('GET', '/reports/summary')).body).toEqual(undisturbed[1]);
    expect(await again).toMatchObject({ status: 0 });
  });

  test('a backup taken during an import is restored, while the topic still holds what came after it', async () => {
    const directory = temporaryDirectory();
    const backup = path.join(directory, 'backup');
    const [before, , projector] = await fleet.startAll('gateway', 'ingestion', 'projector');
    await sendCatalog(before);
    for (const rows of batches.slice(0, 10)) await before.load('invoices', rows);
    const backingUp = fleet.run('backup', backup);
    for (const rows of batches.slice(10, 15)) await before.load('invoices', rows);
    expect(await backingUp).toMatchObject({ status: 0 });
    // These take the positions that the restored log will give to other events.
    await projector.kill('SIGKILL');
    await before.load(
      'invoices',
      history.invoices.map((row) => ({ ...row, id: `lost-${row.id}` })),
    );
    await eventually(async () =>
      expect(
        await sql(
          before,
          'SELECT sum(position)::int FROM log_heads UNION SELECT sum(position)::int FROM relay_positions',
        ),
      ).toHaveLength(1),
    );
    await fleet.stop();

    fleet.env.DATABASE_URL = await postgres.newDatabase();
    expect(await fleet.run('restore', backup)).toMatchObject({ status: 0 });
    rmSync(directory, { recursive: true });
    const [gateway] = await fleet.startAll('gateway', 'ingestion');
    expect((await gateway.request('GET', '/data/invoices')).body.result.count).toBeGreaterThanOrEqual(
      batches.slice(0, 10).flat().length,
    );
    await importHistory(gateway, { 20: () => fleet.start('projector') });
    await expectUndisturbed(gateway);
  });

  test('one machine moves to Kafka, and back, by the one setting', async () => {
    const third = Math.ceil(batches.length / 3);
    let server;
    for (const [step, brokers] of ['', broker.address, ''].entries()) {
      await server?.stop();
      server = await fleet.start('all', { KAFKA_BROKERS: brokers });
      await sendCatalog(server);
      for (const rows of batches.slice(step * third, (step + 1) * third)) await server.load('invoices', rows);
      await server.get('/plans');
      expect((await server.metric(VIA_KAFKA)) > 0).toBe(brokers !== '');
    }
    await expectUndisturbed(server);
  });
});
