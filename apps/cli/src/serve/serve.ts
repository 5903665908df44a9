import 'reflect-metadata';
import { ApiKeys, Workspaces } from '#platform/access';
import { readConfig } from '#platform/config';
import type { Installation } from '#platform/service';
import { logger } from '#platform/telemetry';
import { Lifetime } from '../installation/lifetime';
import { openInstallation, provideDatabase } from '../installation/open';
import { expectShortLivedRows } from '../short-lived-rows';
import { type ServeFlags, SERVICES } from './flags';
import { showDemo } from './demo';
import { hostServices } from './host';
import { startChildren } from './split';

export async function serve({ service, split, demo }: ServeFlags): Promise<void> {
  expectShortLivedRows();
  const config = readConfig(process.env);
  if (service && config.databaseUrl === null) {
    throw new Error(
      '--service needs DATABASE_URL, since the services must share a database. --split needs none.',
    );
  }
  logger.level = config.logLevel ?? (process.stderr.isTTY ? 'warn' : 'info');
  const lifetime = new Lifetime();
  try {
    const databaseUrl = await provideDatabase(config, lifetime);
    const installation = await openInstallation(config, databaseUrl, lifetime);
    // A key made at random is shown by the gateway alone, so that there is one place to look for it.
    if (config.adminKey !== null || (service ?? 'gateway') === 'gateway') await ensureAdminKey(installation);

    const url = split
      ? await startChildren(config, databaseUrl, lifetime)
      : await hostServices(service ? [service] : SERVICES, installation, lifetime);
    if (demo && !lifetime.isEnding) await showDemo(installation, url);
    console.log(
      service
        ? `The ${service} service is listening on ${url}`
        : `Runrate is listening on ${url} (API reference: ${url}/docs). Ctrl-C stops it.`,
    );
    if (process.connected) process.send?.(url);
    await lifetime.ending;
  } catch (error) {
    // Ctrl-C reaches the children too, and may end one before it has started.
    if (!lifetime.isEnding) throw error;
  } finally {
    await lifetime.end();
  }
  // Whatever a shutdown step gave up on must not keep the process alive.
  process.exit(0);
}

async function ensureAdminKey({ config, database, clock }: Installation): Promise<void> {
  const operatorId = await new Workspaces(database, clock).operatorId();
  const newKey = await new ApiKeys(database, clock).ensureAdminKey(operatorId, config.adminKey);
  // At once, since a later step may fail and the key cannot be shown again.
  if (newKey) console.log(`Admin key of your own workspace, shown only this once: ${newKey}\n`);
}
