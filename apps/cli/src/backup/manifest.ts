import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { isPlainObject } from '#domain/records';

export const BACKUP_FORMAT = 1;

/** Written last, so that a backup that has one is whole. */
export interface Manifest {
  format: number;
  /** The schema that the tables were in. */
  migrations: string[];
  /** In an order that their foreign keys allow. */
  tables: { name: string; columns: string[]; rows: number }[];
}

export function manifestFile(directory: string): string {
  return path.join(directory, 'manifest.json');
}

/** PostgreSQL's COPY text format, gzipped. */
export function tableFile(directory: string, table: string): string {
  return path.join(directory, `${path.basename(table)}.copy.gz`);
}

export async function readManifest(directory: string): Promise<Manifest> {
  let manifest: unknown;
  try {
    manifest = JSON.parse(await readFile(manifestFile(directory), 'utf8'));
  } catch (cause) {
    throw new Error(`${directory} is not a whole backup: it has no readable manifest.json`, { cause });
  }
  if (
    isPlainObject(manifest) &&
    manifest.format === BACKUP_FORMAT &&
    [manifest.migrations, manifest.tables].every(Array.isArray)
  ) {
    return manifest as unknown as Manifest;
  }
  throw new Error(
    `${manifestFile(directory)} is not in format ${BACKUP_FORMAT}; a newer Runrate may have written it`,
  );
}
