import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import type { Config } from '#platform/config';
import { parseJsonObject } from '#domain/records';
import { type Probes, isHealthy } from '#platform/service';
import { logger } from '#platform/telemetry';
import type { Lifetime } from '../installation/lifetime';
import type { ServiceName } from './flags';

const MAIN = path.join(__dirname, '../main.js');
/** How the gateway of a split learns where the others are. */
const SIBLINGS = 'RUNRATE_SPLIT_SIBLINGS';
const RESTART_MS = 1_000;

/** Runs each service as a child process, and returns the gateway's address. */
export async function startChildren(
  config: Config,
  databaseUrl: string,
  lifetime: Lifetime,
): Promise<string> {
  const start = (service: ServiceName, host: string, port: number, env = {}): Promise<string> => {
    const child = new Child(
      service,
      { ...process.env, ...env, DATABASE_URL: databaseUrl, HOST: host, PORT: String(port) },
      lifetime,
    );
    lifetime.defer(() => child.stop());
    return child.start();
  };
  // They stop in the reverse order, so that each can finish the work of the one before.
  const [projector, ingestion, billing] = await Promise.all([
    start('projector', '127.0.0.1', 0),
    start('ingestion', '127.0.0.1', 0),
    start('billing', '127.0.0.1', 0),
  ]);
  return start('gateway', config.host, config.port, {
    [SIBLINGS]: JSON.stringify({ projector, ingestion, billing }),
  });
}

/** The gateway has the one port that the operator chose, so its /health speaks for the other children too. */
export function checkSiblings(checks: Probes): void {
  for (const [name, url] of Object.entries(parseJsonObject(process.env[SIBLINGS] ?? '') ?? {})) {
    const probe = async (): Promise<void> => {
      if (!(await isHealthy(`${String(url)}/health`))) throw new Error(`The ${name} service is not healthy`);
    };
    checks.add({ name, gatesReadiness: false, probe });
  }
}

/** A service that is started again, on the same port, whenever it dies. */
class Child {
  private process: ChildProcess | undefined;
  private hasStarted = false;
  private stopping = false;

  constructor(
    private readonly service: ServiceName,
    private readonly env: NodeJS.ProcessEnv,
    private readonly lifetime: Lifetime,
  ) {}

  /** Resolves with its address. Only the first start can fail for good. */
  start(): Promise<string> {
    const child = (this.process = fork(MAIN, ['serve', '--service', this.service], { env: this.env }));
    return new Promise((resolve, reject) => {
      child.once('message', (url: string) => {
        this.hasStarted = true;
        this.env.PORT = new URL(url).port || '80';
        resolve(url);
      });
      child.once('exit', (code, signal) => {
        this.process = undefined;
        if (this.hasStarted) setTimeout(() => this.restart(code ?? signal), RESTART_MS);
        else reject(new Error(`The ${this.service} service did not start`));
      });
    });
  }

  async stop(): Promise<void> {
    this.stopping = true;
    if (this.process?.kill('SIGTERM')) await once(this.process, 'exit');
  }

  private restart(exit: number | string | null): void {
    if (this.stopping || this.lifetime.isEnding) return;
    logger.error({ child: this.service, exit }, 'A service has stopped; starting it again');
    void this.start();
  }
}
