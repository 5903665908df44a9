import { hkdfSync, randomUUID } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Config } from '#platform/config';
import { logger } from '#platform/telemetry';
import { hashOf, randomToken } from './tokens';

/** Something outside the database that locks the key of the stored secrets. */
export interface Lock {
  name: string;
  key: Buffer;
}

export interface Locks {
  /** Those that the key is kept under from now on. */
  current: Lock[];
  /** Those that it may have been kept under before. */
  former: Lock[];
}

/**
 * RUNRATE_SECRET_KEY if it is set. Otherwise both the admin key, which copies on other machines share, and a
 * file, which outlasts a change of the admin key.
 */
export function availableLocks({ secretKeys, adminKey, dataDir }: Config): Locks {
  const [chosen, ...replaced] = secretKeys.map((text) => lockOf('RUNRATE_SECRET_KEY', text));
  const file = keyFile(path.join(dataDir, 'secret.key'), chosen === undefined);
  const defaults = [
    ...(adminKey === null ? [] : [lockOf('RUNRATE_ADMIN_KEY', adminKey)]),
    ...(file === null ? [] : [lockOf(`key file ${hashOf(file).slice(0, 12)}`, file)]),
  ];
  return chosen
    ? { current: [chosen], former: [...replaced, ...defaults] }
    : { current: defaults, former: [] };
}

function lockOf(name: string, text: string): Lock {
  return { name, key: Buffer.from(hkdfSync('sha256', text, '', 'runrate secrets', 32)) };
}

function keyFile(file: string, mayCreate: boolean): string | null {
  try {
    if (mayCreate && !existsSync(file)) createWhole(file);
    return readFileSync(file, 'utf8').trim();
  } catch (err) {
    logger.debug({ err }, 'There is no key file');
    return null;
  }
}

/** Of processes that start together, one wins, and none sees half a file. */
function createWhole(file: string): void {
  const draft = `${file}.${randomUUID()}`;
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(draft, randomToken(), { mode: 0o600, flush: true });
  try {
    linkSync(draft, file);
  } catch (error) {
    if (!existsSync(file)) throw error;
  } finally {
    rmSync(draft);
  }
}
