import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import path from 'node:path';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { freePort } from '../../apps/cli/src/embedded-postgres';
import { cleanEnvironment } from './cli';
import { eventually } from './database';
import { startProcess } from './process';
import { temporaryDirectory } from './server';

const BROKER_SCRIPT = path.resolve(__dirname, '../../scripts/kafka/run.mjs');

const runs = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;
const hasDocker = () =>
  (process.env.DOCKER_HOST || existsSync('/var/run/docker.sock')) && runs('docker', 'info');
const hasMaven = () => runs('mvn', '--version');

/** False, with a loud notice, if there is no broker to test on; under CI that is a failure. `own` needs Maven's. */
export function canTestOnKafka(what, { own = false } = {}) {
  if (own ? hasMaven() : process.env.KAFKA_BROKERS || hasDocker() || hasMaven()) return true;
  const need = own ? 'Java 17 and Maven' : 'KAFKA_BROKERS, Docker, or Java 17 and Maven';
  if (process.env.CI) throw new Error(`The tests of ${what} need ${need}`);
  process.stderr.write(`\nSKIPPED: the tests of ${what}. They need ${need}.\n\n`);
  return false;
}

/** The caller's `describe` or `test`, or its skipping form. */
export function needingBroker(declare, what, options = {}) {
  return canTestOnKafka(what, options) ? declare : declare.skip;
}

/** KAFKA_BROKERS, else a container, else the broker of `npm run kafka`. */
export async function startBroker() {
  if (process.env.KAFKA_BROKERS) return { address: process.env.KAFKA_BROKERS, stop: async () => undefined };
  if (!hasDocker()) return startOwnBroker();
  const { KafkaContainer } = await import('@testcontainers/kafka');
  const container = await new KafkaContainer('confluentinc/cp-kafka:7.9.2').withKraft().start();
  return { address: `${container.getHost()}:${container.getMappedPort(9093)}`, stop: () => container.stop() };
}

/** A broker that a test may kill or configure. `settingsFor` is given its port. */
export async function startOwnBroker(settingsFor = undefined) {
  const [port, dataDir] = [await freePort(), temporaryDirectory()];
  const address = `127.0.0.1:${port}`;
  const args = [BROKER_SCRIPT, ...((await settingsFor?.(port)) ?? [])];
  let running;
  const broker = {
    address,
    async start() {
      running = await startProcess(
        args,
        cleanEnvironment({ KAFKA_PORT: port, RUNRATE_DATA_DIR: dataDir }),
        /process (\d+)/,
      );
      await eventually(() => withAdmin(address, (admin) => admin.listTopics()));
    },
    async kill() {
      process.kill(Number(running.announced), 'SIGKILL');
      await running.exited;
      running = null;
    },
    async stop() {
      if (running) await broker.kill();
      rmSync(dataDir, { recursive: true, force: true });
    },
  };
  await broker.start();
  return broker;
}

/** Tests never touch the real topic, in case KAFKA_BROKERS names a cluster that is in use. */
export function testTopic() {
  return `runrate.test-${randomUUID()}`;
}

function clientOf(address) {
  return new Kafka({ brokers: address.split(','), logLevel: logLevel.NOTHING, retry: { retries: 2 } });
}

async function connected(client, work) {
  try {
    await client.connect();
    return await work(client);
  } finally {
    await client.disconnect();
  }
}

export function withAdmin(address, work) {
  return connected(clientOf(address).admin(), work);
}

export function produce(address, topic, messages) {
  const producer = clientOf(address).producer({ createPartitioner: Partitioners.DefaultPartitioner });
  return connected(producer, () => producer.send({ topic, messages }));
}

/** Reads the whole topic as an outside consumer would. */
export async function readTopic(address, topic) {
  const offsets = await withAdmin(address, (admin) => admin.fetchTopicOffsets(topic));
  const total = offsets.reduce((sum, { high, low }) => sum + Number(high) - Number(low), 0);
  const messages = [];
  await connected(
    clientOf(address).consumer({ groupId: `reader-${Math.random()}`, maxWaitTimeInMs: 200 }),
    async (consumer) => {
      await consumer.subscribe({ topic, fromBeginning: true });
      await consumer.run({
        eachMessage: async ({ partition, message }) => void messages.push({ partition, ...message }),
      });
      await eventually(() => expect(messages.length).toBeGreaterThanOrEqual(total));
    },
  );
  return messages;
}
