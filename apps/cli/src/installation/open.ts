import { INGESTION_ENTITIES } from '#apps/ingestion';
import { ACCESS_ENTITIES } from '#platform/access';
import { SystemClock, TestClock } from '#platform/clock';
import type { Config } from '#platform/config';
import { Database } from '#platform/database';
import { startEmbeddedPostgres } from '../embedded-postgres';
import type { Installation } from '#platform/service';
import type { Lifetime } from './lifetime';

/** DATABASE_URL, or else the address of an embedded PostgreSQL that runs for this lifetime. */
export async function provideDatabase(config: Config, lifetime: Lifetime): Promise<string> {
  if (config.databaseUrl !== null) return config.databaseUrl;
  const postgres = await startEmbeddedPostgres(config.dataDir);
  lifetime.defer(() => postgres.stop());
  return postgres.url;
}

export async function openInstallation(
  config: Config,
  databaseUrl: string,
  lifetime: Lifetime,
): Promise<Installation> {
  const database = await Database.open(databaseUrl, [...ACCESS_ENTITIES, ...INGESTION_ENTITIES]);
  lifetime.defer(() => database.close());
  const clock = config.testClockMs === null ? new SystemClock() : new TestClock(database, config.testClockMs);
  return { config, database, clock };
}
