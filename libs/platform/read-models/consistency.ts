import { Injectable } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { unavailable } from '#platform/http';
import { RULES_VERSION } from '#domain/records';

const TIMEOUT_MS = 60_000;
const POLL_MS = 250;

interface Head {
  shard: number;
  position: number;
}

@Injectable()
export class Consistency {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** Resolves when the read models hold every write acknowledged so far, and all work due by now is done. */
  async caughtUp(workspaceId: string): Promise<void> {
    const deadline = performance.now() + TIMEOUT_MS;
    const askedAt = await this.clock.now();
    let heads: Head[] | undefined;
    for (;;) {
      const progress = this.nextProgress(workspaceId);
      try {
        const now = await this.clock.now();
        const done = await this.database.inWorkspace(workspaceId, async (tx) => {
          heads ??= await tx.rows<Head>('SELECT shard, position FROM log_heads');
          if (await hasReached(tx, heads, Math.min(askedAt, now), now + this.clock.skewMs)) return true;
          await tx.notify('runrate_awaited');
          return false;
        });
        if (done) return;
        if (performance.now() > deadline) {
          throw unavailable(
            'not_caught_up',
            `Reports have not caught up with the writes after ${TIMEOUT_MS / 1000} s`,
            5,
          );
        }
        await progress.happened;
      } finally {
        progress.stopWaiting();
      }
    }
  }

  /** Starts listening before the check, so that progress in between is not missed. */
  private nextProgress(workspaceId: string): { happened: Promise<void>; stopWaiting(): void } {
    let wake = (): void => undefined;
    const happened = new Promise<void>((resolve) => (wake = resolve));
    const timer = setTimeout(wake, POLL_MS);
    const stopListening = this.database.notifications.listen(
      'runrate_projected',
      (id) => id === workspaceId && wake(),
    );
    return {
      happened,
      stopWaiting() {
        clearTimeout(timer);
        stopListening();
      },
    };
  }
}

async function hasReached(
  tx: WorkspaceTransaction,
  heads: Head[],
  dueBy: number,
  latestAsOf: number,
): Promise<boolean> {
  const behind = await tx.row(
    `SELECT FROM unnest($1::smallint[], $2::bigint[]) AS head (shard, position) LEFT JOIN projections USING (shard)
     WHERE coalesce(projections.position, 0) < head.position OR due_at_ms <= $3 OR as_of_ms > $4 OR rules_version < $5 LIMIT 1`,
    [
      heads.map(({ shard }) => shard),
      heads.map(({ position }) => position),
      dueBy,
      latestAsOf,
      RULES_VERSION,
    ],
  );
  return behind === undefined;
}
