import { Injectable } from '@nestjs/common';
import { Database } from '#platform/database';
import { messageOf } from '#domain/errors';

const PROBE_TIMEOUT_MS = 2_000;

export interface Probe {
  name: string;
  /** Whether the process is of no use while this fails. */
  gatesReadiness: boolean;
  /** Throws the cause if something is wrong. */
  probe: () => Promise<void> | void;
}

@Injectable()
export class Probes {
  private readonly checks: Probe[];

  constructor(database: Database) {
    this.checks = [
      { name: 'database', gatesReadiness: true, probe: () => database.asScheduler((tx) => tx.run('SELECT')) },
    ];
  }

  add(check: Probe): void {
    this.checks.push(check);
  }

  run(matters: (check: Probe) => boolean = () => true): Promise<(Probe & { fault: string | null })[]> {
    return Promise.all(
      this.checks.filter(matters).map(async (check) => {
        try {
          await check.probe();
          return { ...check, fault: null };
        } catch (error) {
          return { ...check, fault: messageOf(error) };
        }
      }),
    );
  }
}

/** Asks another service's health route. */
export async function isHealthy(url: string): Promise<boolean> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  }
}
