import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { identityOf, isRunning, waitForExit } from './processes';

/** A Runrate that is shutting down gets this long to let go. */
const HANDOVER_MS = 3_000;

/** Claims the data directory, unless a live process has it. Returns a function that lets it go. */
export async function lockDirectory(dataDir: string): Promise<() => void> {
  const file = lockFileOf(dataDir);
  const self = identityOf(process.pid) ?? String(process.pid);
  for (;;) {
    try {
      writeFileSync(file, self, { flag: 'wx' });
      return () => rmSync(file, { force: true });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    const holder = readIfPresent(file);
    if (holder !== null && holder !== self && !(await waitForExit(holder, HANDOVER_MS))) {
      throw new Error(
        `Another Runrate (process ${parseInt(holder, 10)}) is using ${dataDir}. Stop it, or set RUNRATE_DATA_DIR.`,
      );
    }
    if (readIfPresent(file) === holder) rmSync(file, { force: true });
  }
}

export function isLocked(dataDir: string): boolean {
  return isRunning(readIfPresent(lockFileOf(dataDir)) ?? '');
}

function lockFileOf(dataDir: string): string {
  return path.join(dataDir, 'runrate.pid');
}

export function readIfPresent(file: string): string | null {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
    throw error;
  }
}
