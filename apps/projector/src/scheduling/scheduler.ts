import { Injectable, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { getOrCreate, groupBy } from '#domain/collections';
import { Database, PollingLoop } from '#platform/database';
import { RULES_VERSION } from '#domain/records';
import { logger } from '#platform/telemetry';
import { Feed, type LaggingShard } from '../feeds/feed';
import { projectionFailures } from '../counters';
import { ShardProjector } from '../shard/shard-projector';
import { Pacing } from './pacing';

const POLL_MS = 1_000;
/** Workspaces are projected side by side, so that one's import does not hold up another's invoice. */
const MAX_BUSY_WORKSPACES = 4;
/** One is folded while PostgreSQL writes the other. */
const SHARDS_AT_ONCE = 2;

/** Finds the shards that are behind the log or the clock, and advances them. */
@Injectable()
export class Scheduler implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly loop = new PollingLoop('Looking for events to project', POLL_MS, () => this.dispatch());
  private readonly pacings = new Map<string, Pacing>();
  private readonly busy = new Map<string, Promise<void>>();
  private stopping = false;

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly feed: Feed,
    private readonly projector: ShardProjector,
  ) {}

  onApplicationBootstrap(): void {
    const { notifications } = this.database;
    notifications.listen('runrate_appended', (workspaceId) =>
      this.pacingOf(workspaceId).noteAppend(performance.now()),
    );
    notifications.listen('runrate_awaited', (workspaceId) => {
      this.pacingOf(workspaceId).noteAwaited(performance.now());
      this.loop.wake();
    });
    this.feed.onArrival(() => this.loop.wake());
    this.loop.start();
  }

  /** After the HTTP server has drained, since a consistent read may still be waiting for this. */
  async onApplicationShutdown(): Promise<void> {
    this.stopping = true;
    await this.loop.stop();
    await Promise.all(this.busy.values());
  }

  private async dispatch(): Promise<void> {
    const wasBusy = new Set(this.busy.keys());
    const ready = await this.feed.ready(() => this.laggingShards());
    for (const [workspaceId, shards] of groupBy(ready, ({ workspace_id }) => workspace_id)) {
      if (wasBusy.has(workspaceId) || this.busy.size >= MAX_BUSY_WORKSPACES) continue;
      const pacing = this.pacingOf(workspaceId);
      const backlog = shards.reduce((sum, shard) => sum + shard.backlog, 0);
      const delayMs = pacing.delayMs(this.feed.isFull ? 0 : backlog, performance.now());
      if (delayMs > 0) this.loop.wake(delayMs);
      else this.busy.set(workspaceId, this.project(workspaceId, shards));
    }
  }

  private async project(workspaceId: string, shards: LaggingShard[]): Promise<void> {
    let failed = false;
    const queue = shards.values();
    const work = async (): Promise<void> => {
      for (const lagging of queue) {
        if (this.stopping) return;
        await this.projector.advance(lagging).catch((err: unknown) => {
          failed = true;
          projectionFailures.inc();
          logger.error(
            { workspace: workspaceId, shard: lagging.shard, err },
            'A shard could not be projected; it will be tried again',
          );
        });
      }
    };
    await Promise.all(Array.from({ length: SHARDS_AT_ONCE }, work));
    this.busy.delete(workspaceId);
    // After a failure the next poll is soon enough.
    if (!failed) this.loop.wake();
  }

  /** In random order, so that no workspace is starved, and copies of the projector start at different shards. */
  private async laggingShards(): Promise<LaggingShard[]> {
    const now = await this.clock.now();
    return this.database.asScheduler((tx) =>
      tx.rows<LaggingShard>(
        `SELECT * FROM (
           SELECT workspace_id, shard, coalesce(projected.position, 0) AS position, head.position AS head,
                  head.event_count - coalesce(projected.event_count, 0) AS backlog,
                  coalesce(due_at_ms <= $1 OR as_of_ms > $2 OR rules_version < $3, false) AS is_due,
                  coalesce(relayed.position, 0) AS relayed,
                  coalesce(extract(epoch FROM now() - sent_at) * 1000, 0)::bigint AS ms_since_relayed
           FROM log_heads head
           LEFT JOIN projections projected USING (workspace_id, shard)
           LEFT JOIN relay_positions relayed USING (workspace_id, shard)
         ) shards
         WHERE head > position OR is_due ORDER BY random()`,
        [now, now + this.clock.skewMs, RULES_VERSION],
      ),
    );
  }

  private pacingOf(workspaceId: string): Pacing {
    return getOrCreate(this.pacings, workspaceId, () => new Pacing());
  }
}
