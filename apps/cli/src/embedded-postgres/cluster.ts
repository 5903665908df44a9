import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import type { Launcher } from './launcher';

export const USER = 'runrate';

const INITDB_OPTIONS = [
  `--username=${USER}`,
  '--auth=scram-sha-256',
  '--encoding=UTF8',
  // The built-in locale folds case the same way on every machine, and needs none to be installed.
  '--locale=C',
  '--locale-provider=builtin',
  '--builtin-locale=C.UTF-8',
];

export interface Cluster {
  directory: string;
  password: string;
}

export function findCluster(dataDir: string): Cluster | null {
  const { directory, passwordFile } = pathsIn(dataDir);
  if (!existsSync(directory)) return null;
  if (!existsSync(passwordFile))
    throw new Error(`${passwordFile} is missing, and the database cannot be opened without it`);
  return { directory, password: readFileSync(passwordFile, 'utf8').trim() };
}

/** The data directory's cluster, made if there is none. A start that dies half-way leaves none behind. */
export async function ensureCluster(dataDir: string, launcher: Launcher): Promise<Cluster> {
  const existing = findCluster(dataDir);
  if (existing) return existing;
  const { directory, passwordFile } = pathsIn(dataDir);
  const password = randomBytes(24).toString('hex');
  writeFileSync(passwordFile, password, { mode: 0o600, flush: true });
  await initialise(directory, password, launcher);
  return { directory, password };
}

function pathsIn(dataDir: string): { directory: string; passwordFile: string } {
  return { directory: path.join(dataDir, 'postgres'), passwordFile: path.join(dataDir, 'postgres.password') };
}

async function initialise(directory: string, password: string, launcher: Launcher): Promise<void> {
  const draft = `${directory}.new`;
  // The initdb of a start that was killed may still be writing here.
  rmSync(draft, { recursive: true, force: true, maxRetries: 20 });
  mkdirSync(draft, { mode: 0o700 });
  launcher.handOver(draft);

  // initdb wants an empty directory and reads the password as the other user, who can reach little else.
  const passwordDir = mkdtempSync(path.join(launcher.sharedTempDir(), 'runrate-'));
  const passwordFile = path.join(passwordDir, 'password');
  try {
    writeFileSync(passwordFile, password, { mode: 0o600 });
    for (const file of [passwordFile, passwordDir]) launcher.handOver(file);
    const args = [
      `--pgdata=${launcher.pathFromWithin(draft)}`,
      `--pwfile=${passwordFile}`,
      ...INITDB_OPTIONS,
    ];
    const initdb = launcher.launch('initdb', args, draft, ['ignore', 'ignore', 'pipe']);
    const [complaints] = await Promise.all([initdb.stderr ? text(initdb.stderr) : '', once(initdb, 'close')]);
    if (initdb.exitCode !== 0) throw new Error(`PostgreSQL could not be set up: ${complaints.trim()}`);
  } finally {
    rmSync(passwordDir, { recursive: true });
  }
  renameSync(draft, directory);
}
