import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { logger } from '#platform/telemetry';
import { ensureCluster, findCluster, USER } from './cluster';
import { isLocked, lockDirectory } from './directory-lock';
import { Launcher } from './launcher';
import { portOf, Postmaster } from './postmaster';

const START_ATTEMPTS = 10;
const RETRY_MS = 500;

export interface EmbeddedPostgres {
  url: string;
  stop(): Promise<void>;
}

/** Runs a real PostgreSQL in `dataDir`, on a free loopback port, and starts it again whenever it dies. */
export async function startEmbeddedPostgres(dataDir: string): Promise<EmbeddedPostgres> {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const unlock = await lockDirectory(dataDir);
  try {
    const launcher = new Launcher();
    const { directory, password } = await ensureCluster(dataDir, launcher);
    const port = await freePort();
    const start = (): Promise<Postmaster> => withRetries(() => Postmaster.start(directory, port, launcher));
    const stop = keepRunning(await start(), start);
    return {
      url: urlOf(password, port),
      stop: () => stop().finally(unlock),
    };
  } catch (error) {
    unlock();
    throw error;
  }
}

/** The address of the PostgreSQL that a live Runrate is running in `dataDir`, if there is one. */
export function runningEmbeddedUrl(dataDir: string): string | null {
  const cluster = isLocked(dataDir) ? findCluster(dataDir) : null;
  const port = cluster && portOf(cluster.directory);
  return cluster && port ? urlOf(cluster.password, port) : null;
}

function urlOf(password: string, port: number): string {
  return `postgres://${USER}:${password}@127.0.0.1:${port}/postgres`;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A killed server's children take a moment to notice, and a new one cannot start beside them. */
async function withRetries(start: () => Promise<Postmaster>): Promise<Postmaster> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await start();
    } catch (error) {
      if (attempt === START_ATTEMPTS) throw error;
      await sleep(RETRY_MS);
    }
  }
}

/** Returns a function that stops the server for good. */
function keepRunning(first: Postmaster, start: () => Promise<Postmaster>): () => Promise<void> {
  let stopping = false;
  let current: Promise<Postmaster | null> = Promise.resolve(first);
  void (async () => {
    for (;;) {
      await (
        await current
      )?.exited;
      if (stopping) return;
      logger.error('The embedded PostgreSQL has stopped; starting it again');
      current = start().catch((err: unknown) => {
        logger.error({ err }, 'The embedded PostgreSQL did not start');
        return null;
      });
    }
  })();
  return async () => {
    stopping = true;
    await (await current)?.stop();
  };
}
