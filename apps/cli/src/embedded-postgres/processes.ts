import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const HAS_PROC = existsSync('/proc/self/stat');

/**
 * Tells a process from a later one with the same id, or null if it has ended. Ids are reused, in containers
 * on every start.
 */
export function identityOf(pid: number): string | null {
  try {
    if (!HAS_PROC) return pid > 0 && process.kill(pid, 0) ? String(pid) : null;
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const startedAtTicks = fields[18];
    return state === 'Z' ? null : `${pid} ${startedAtTicks}`;
  } catch {
    return null;
  }
}

export function isRunning(identity: string): boolean {
  return identityOf(parseInt(identity, 10)) === identity;
}

/** False if the time ran out first. */
export async function waitForExit(identity: string, timeoutMs: number): Promise<boolean> {
  const deadline = Date.now() + timeoutMs;
  while (isRunning(identity)) {
    if (Date.now() > deadline) return false;
    await sleep(50);
  }
  return true;
}
