import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readIfPresent } from './directory-lock';
import type { Launcher } from './launcher';
import { identityOf, isRunning, waitForExit } from './processes';

const LOCK_FILE = 'postmaster.pid';
const FAST_SHUTDOWN = 'SIGINT';
const SHUTDOWN_TIMEOUT_MS = 120_000;
const MAX_LOG_BYTES = 10_000_000;

const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  max_connections: 200,
  shared_buffers: '512MB',
  work_mem: '32MB',
  // A large import should not stop for checkpoints.
  max_wal_size: '4GB',
  // Containers give POSIX shared memory only 64 MB.
  dynamic_shared_memory_type: process.platform === 'linux' ? 'sysv' : null,
  // Failed statements would otherwise be logged with people's data.
  log_error_verbosity: 'terse',
  log_checkpoints: 'off',
};

/** One run of the PostgreSQL server. */
export class Postmaster {
  readonly exited: Promise<unknown>;

  private constructor(private readonly process: ChildProcess) {
    this.exited = once(process, 'exit');
  }

  /** Resolves when it accepts connections, however long its recovery takes. */
  static async start(directory: string, port: number, launcher: Launcher): Promise<Postmaster> {
    const identityFile = `${directory}.pid`;
    const lockFile = path.join(directory, LOCK_FILE);
    await stopLeftover(identityFile, lockFile);

    const logFile = `${directory}.log`;
    const log = openSync(
      logFile,
      (statSync(logFile, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES ? 'w' : 'a',
      0o600,
    );
    const settings = Object.entries({ ...SETTINGS, port }).flatMap(([name, value]) =>
      value === null ? [] : ['-c', `${name}=${value}`],
    );
    const child = launcher.launch(
      'postgres',
      ['-D', launcher.pathFromWithin(directory), ...settings],
      directory,
      ['ignore', log, log],
    );
    closeSync(log);
    await once(child, 'spawn');
    const postmaster = new Postmaster(child);
    writeFileSync(identityFile, identityOf(child.pid ?? 0) ?? '');
    stopWhenOrphaned(child);

    while (!isReady(readIfPresent(lockFile), child)) {
      if (child.exitCode !== null || child.signalCode !== null) {
        throw new Error(
          `PostgreSQL did not start: ${readFileSync(logFile, 'utf8').trim().split('\n').slice(-4).join('\n')}`,
        );
      }
      await sleep(25);
    }
    return postmaster;
  }

  async stop(): Promise<void> {
    this.process.kill(FAST_SHUTDOWN);
    await this.exited;
  }
}

/** The port of the server that is running in `directory`. */
export function portOf(directory: string): number | null {
  return Number(readIfPresent(path.join(directory, LOCK_FILE))?.split('\n')[3]) || null;
}

function isReady(lockText: string | null, child: ChildProcess): boolean {
  const lines = lockText?.split('\n') ?? [];
  return Number(lines[0]) === child.pid && lines[7]?.trim() === 'ready';
}

/** A Runrate that was killed may have left its server running, or just the server's lock file. */
async function stopLeftover(identityFile: string, lockFile: string): Promise<void> {
  const identity = readIfPresent(identityFile);
  if (!identity) return;
  const pid = parseInt(identity, 10);
  if (isRunning(identity)) {
    try {
      process.kill(pid, FAST_SHUTDOWN);
    } catch {
      // It has just ended by itself; the wait below notices if not.
    }
    if (!(await waitForExit(identity, SHUTDOWN_TIMEOUT_MS)))
      throw new Error(`PostgreSQL (process ${pid}) will not stop`);
  }
  // PostgreSQL takes any process with that id, even a dead one not yet reaped, for a live server. Its check
  // of shared memory still keeps it from starting beside the old server's last children.
  if (parseInt(readIfPresent(lockFile) ?? '', 10) === pid) rmSync(lockFile);
}

/** A shell that waits for its input to close, which happens when this process dies, even by kill -9. */
function stopWhenOrphaned(postgres: ChildProcess): void {
  if (process.platform === 'win32') return;
  const watcher = spawn('/bin/sh', ['-c', `read -r _; kill -INT ${postgres.pid}`], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  watcher.on('error', () => undefined);
  postgres.once('exit', () => watcher.kill('SIGKILL'));
}
