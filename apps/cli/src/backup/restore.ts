import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import type { Client } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { Database, MIGRATIONS } from '#platform/database';
import { messageOf } from '#domain/errors';
import { type Manifest, tableFile } from './manifest';
import { copyTarget, withOwnerConnection } from './owner-connection';

/** Loads a backup into a database that holds no workspace, all or nothing. The next start migrates it on. */
export async function restore(databaseUrl: string, directory: string, manifest: Manifest): Promise<void> {
  const migrations = MIGRATIONS.slice(0, manifest.migrations.length);
  if (manifest.migrations.some((name, index) => migrations[index]?.name !== name)) {
    throw new Error('The backup was made by a newer Runrate. Restore it with that version or a later one.');
  }
  await withOwnerConnection(databaseUrl, async (client) => {
    await refuseUnlessEmpty(client);
    await (await Database.open(databaseUrl, [], migrations)).close();
    await client.query('BEGIN; LOCK workspaces');
    await refuseUnlessEmpty(client);
    for (const table of manifest.tables) await loadTable(client, tableFile(directory, table.name), table);
    await client.query('COMMIT; ANALYZE');
  });
}

async function refuseUnlessEmpty(client: Client): Promise<void> {
  const hasSchema = (await client.query(`SELECT WHERE to_regclass('workspaces') IS NOT NULL`)).rowCount;
  if (hasSchema && (await client.query('SELECT FROM workspaces LIMIT 1')).rowCount) {
    throw new Error(
      'The database is in use, and a restore overwrites nothing. Point RUNRATE_DATA_DIR or DATABASE_URL at a new one.',
    );
  }
}

async function loadTable(client: Client, file: string, table: Manifest['tables'][number]): Promise<void> {
  try {
    const rows = client.query(copyFrom(`COPY ${copyTarget(table)} FROM STDIN`));
    await pipeline(createReadStream(file), createGunzip(), rows);
    if (rows.rowCount !== table.rows)
      throw new Error(`it has ${rows.rowCount} rows instead of ${table.rows}`);
  } catch (cause) {
    throw new Error(`${file} cannot be loaded, so nothing was restored: ${messageOf(cause)}`, { cause });
  }
}
