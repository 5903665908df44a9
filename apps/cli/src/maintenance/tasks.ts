import 'reflect-metadata';
import { Rebuilder } from '#apps/projector';
import { Workspaces } from '#platform/access';
import { backUp, readManifest, restore } from '../backup';
import { type Config, readConfig } from '#platform/config';
import { findCluster, runningEmbeddedUrl } from '../embedded-postgres';
import { MAX_PAGE_SIZE } from '#platform/http';
import { listSetAside } from '#platform/read-models';
import type { Installation } from '#platform/service';
import { logger } from '#platform/telemetry';
import { Lifetime } from '../installation/lifetime';
import { openInstallation, provideDatabase } from '../installation/open';

export function rebuild(onlyWorkspaceId: string | undefined): Promise<void> {
  return withInstallation(async ({ database, clock }) => {
    const workspaces = (await new Workspaces(database, clock).all()).filter(
      ({ id }) => id === (onlyWorkspaceId ?? id),
    );
    if (onlyWorkspaceId && workspaces.length === 0)
      throw new Error(`There is no workspace ${onlyWorkspaceId}`);
    for (const { id, name } of workspaces) {
      console.log(`${name} (${id}): rebuilt from ${await new Rebuilder(database, clock).rebuild(id)} events`);
    }
  });
}

export function showSetAside(retry: boolean): Promise<void> {
  return withInstallation(async ({ database, clock }) => {
    let total = 0;
    for (const { id } of await new Workspaces(database, clock).all()) {
      if (retry) await new Rebuilder(database, clock).retrySetAside(id);
      const { items, count } = await database.inSnapshot(id, (tx) =>
        listSetAside(tx, { limit: MAX_PAGE_SIZE, offset: 0 }),
      );
      for (const item of items) console.log(JSON.stringify({ workspace_id: id, ...item }));
      if (count > items.length) console.error(`Workspace ${id} has ${count - items.length} more`);
      total += count;
    }
    console.error(`${total} set aside`);
    if (retry && total > 0) process.exitCode = 1;
  });
}

export function backUpTo(directory: string): Promise<void> {
  return withDatabase({ mustExist: true }, async (url) => {
    const { tables } = await backUp(url, directory);
    console.log(`Backed up ${tables.reduce((sum, { rows }) => sum + rows, 0)} rows to ${directory}`);
  });
}

export async function restoreFrom(directory: string): Promise<void> {
  const manifest = await readManifest(directory);
  await withDatabase({ mustExist: false }, (url) => restore(url, directory, manifest));
  console.log(`Restored ${directory}. Start Runrate with the same settings.`);
}

function withInstallation(work: (installation: Installation) => Promise<void>): Promise<void> {
  return withDatabase({ mustExist: true }, async (url, config, lifetime) =>
    work(await openInstallation(config, url, lifetime)),
  );
}

async function withDatabase(
  { mustExist }: { mustExist: boolean },
  work: (url: string, config: Config, lifetime: Lifetime) => Promise<void>,
): Promise<void> {
  const config = readConfig(process.env);
  logger.level = config.logLevel ?? 'warn';
  if (mustExist && config.databaseUrl === null && !findCluster(config.dataDir)) {
    throw new Error(
      `There is no database in ${config.dataDir}. Set RUNRATE_DATA_DIR or DATABASE_URL as for the server.`,
    );
  }
  const lifetime = new Lifetime();
  // Each task is transactional or marks its own completion, and the embedded database stops when this process does.
  void lifetime.ending.then(() => process.exit(1));
  try {
    const url =
      config.databaseUrl ?? runningEmbeddedUrl(config.dataDir) ?? (await provideDatabase(config, lifetime));
    await work(url, config, lifetime);
  } finally {
    await lifetime.end();
  }
}
