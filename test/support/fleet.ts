import { rmSync } from 'node:fs';
import { startEmbeddedPostgres } from '../../apps/cli/src/embedded-postgres';
import { runCli } from './cli';
import { eventually, withDatabase } from './database';
import { embeddedPostgres, startServer, temporaryDirectory } from './server';
import { copyTemplate } from './template';

/**
 * A PostgreSQL server for fleets. It comes back by itself after it is killed. Its new databases are empty.
 * Unlike a copy of the template, a `fresh` one syncs to disk and does not have Runrate's role yet.
 */
export async function startPostgres({ fresh = false } = {}) {
  const dataDir = temporaryDirectory();
  if (!fresh) copyTemplate(dataDir);
  const postgres = await startEmbeddedPostgres(dataDir);
  let databases = 0;
  return {
    async newDatabase() {
      const name = `fleet_${++databases}`;
      await withDatabase(postgres.url, (client) => client.query(`CREATE DATABASE ${name}`));
      return postgres.url.replace(/postgres$/, name);
    },
    kill: () => process.kill(embeddedPostgres(dataDir).pid, 'SIGKILL'),
    async stop() {
      await postgres.stop();
      rmSync(dataDir, { recursive: true });
    },
  };
}

/** Services as processes of their own on one database. */
export class Fleet {
  private readonly started = [];

  constructor(readonly env) {}

  /** Resolves when the service is ready, which for a projector means that it has joined its group. */
  async start(service, env = {}) {
    const server = await startServer({
      args: service === 'all' ? [] : ['--service', service],
      env: { ...this.env, ...env },
    });
    this.started.push(server);
    await eventually(() => server.get('/health'));
    return server;
  }

  /** All at once, so that their migrations race. */
  startAll(...services) {
    return Promise.all(services.map((service) => this.start(service)));
  }

  run(...args) {
    return runCli(args, { env: this.env });
  }

  async stop() {
    for (const server of this.started.splice(0)) {
      await server.kill('SIGKILL');
      await server.stop();
    }
  }
}
