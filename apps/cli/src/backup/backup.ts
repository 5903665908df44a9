import { createWriteStream } from 'node:fs';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { to as copyTo } from 'pg-copy-streams';
import { BACKUP_FORMAT, type Manifest, manifestFile, tableFile } from './manifest';
import { copyTarget, withOwnerConnection } from './owner-connection';

/** A backup holds people's names. */
const PRIVATE_FILE = { mode: 0o600, flush: true };

/** Runrate's tables are those under its policy; every foreign key points at `workspaces`. */
const TABLES = `
  SELECT relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
  FROM pg_policy JOIN pg_class ON pg_class.oid = polrelid JOIN pg_attribute ON attrelid = polrelid
  WHERE polname = 'own_workspace' AND pg_table_is_visible(polrelid) AND attnum > 0 AND NOT attisdropped
  GROUP BY relname ORDER BY relname <> 'workspaces', relname`;

/** Copies one moment of the whole installation into a new directory, while the services keep running. */
export async function backUp(databaseUrl: string, directory: string): Promise<Manifest> {
  await mkdir(directory, { recursive: true, mode: 0o700 });
  if ((await readdir(directory)).length > 0)
    throw new Error(`${directory} is not empty. Name a new directory.`);
  return withOwnerConnection(databaseUrl, async (client) => {
    await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
    const migrations = await client.query<{ name: string }>('SELECT name FROM migrations ORDER BY id');
    const manifest: Manifest = {
      format: BACKUP_FORMAT,
      migrations: migrations.rows.map(({ name }) => name),
      tables: [],
    };
    for (const table of (await client.query<{ name: string; columns: string[] }>(TABLES)).rows) {
      const rows = client.query(copyTo(`COPY ${copyTarget(table)} TO STDOUT`));
      await pipeline(
        rows,
        createGzip({ level: 1 }),
        createWriteStream(tableFile(directory, table.name), PRIVATE_FILE),
      );
      manifest.tables.push({ ...table, rows: rows.rowCount });
    }
    await writeFile(manifestFile(directory), JSON.stringify(manifest, null, 2), PRIVATE_FILE);
    return manifest;
  });
}
