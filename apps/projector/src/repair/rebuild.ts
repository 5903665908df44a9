import type { Clock } from '#platform/clock';
import type { Database } from '#platform/database';
import { ALL_SHARDS } from '#domain/events';
import { countEvents, readEntries } from '#platform/log';
import { MAX_EVENTS_PER_PASS } from '../feeds/feed';
import { applyEntries } from '../shard/apply-entries';
import { lockShard, saveProgress } from '../shard/progress';
import { upgradeShard } from '../shard/upgrade';

const READ_MODELS = [
  'shard_rules',
  'shard_corrections',
  'ledgers',
  'movements',
  'period_tallies',
  'report_customers',
  'report_plans',
  'set_aside_entries',
];

/** Remakes read models from the log, one shard to a transaction. Readers see the old shard until the new one is whole. */
export class Rebuilder {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** Returns how many events were replayed. */
  async rebuild(workspaceId: string, shards: readonly number[] = ALL_SHARDS): Promise<number> {
    let events = 0;
    for (const shard of shards) events += await this.rebuildShard(workspaceId, shard);
    return events;
  }

  /** An entry cannot be applied out of its order, so its whole shard is replayed. */
  async retrySetAside(workspaceId: string): Promise<void> {
    const shards = await this.database.inWorkspace(workspaceId, async (tx) => {
      // These are in no log, so there is nothing of them to apply.
      await tx.run('DELETE FROM set_aside_messages');
      return tx.rows<{ shard: number }>(
        'SELECT shard FROM set_aside_entries UNION SELECT shard FROM report_customers WHERE set_aside_reason IS NOT NULL',
      );
    });
    await this.rebuild(
      workspaceId,
      shards.map(({ shard }) => shard),
    );
  }

  private async rebuildShard(workspaceId: string, shard: number): Promise<number> {
    const clockReading = await this.clock.now();
    return this.database.inWorkspace(workspaceId, async (tx) => {
      // The shard keeps its own time: this process may not share the server's clock.
      const stored = await lockShard(tx, shard);
      const now = stored.as_of_ms ?? clockReading;
      // What an upgrade changes can only be told from the read models that are about to go.
      await upgradeShard(tx, shard, stored, clockReading);
      const head = await tx.row<{ position: number }>('SELECT position FROM log_heads WHERE shard = $1', [
        shard,
      ]);
      for (const table of READ_MODELS) await tx.run(`DELETE FROM ${table} WHERE shard = $1`, [shard]);

      // Revisions and slots start again, which readers that have kept some must notice.
      await tx.run('UPDATE projections SET epoch = DEFAULT WHERE shard = $1', [shard]);

      const progress = { position: 0, event_count: 0, as_of_ms: now, revision: 0, slots: 0 };
      while (progress.position < (head?.position ?? 0)) {
        const entries = await readEntries(tx, shard, progress.position, { maxEvents: MAX_EVENTS_PER_PASS });
        if (
          entries[0]?.position !== progress.position + 1 ||
          entries.at(-1)?.position !== progress.position + entries.length
        ) {
          throw new Error(
            `The log of workspace ${workspaceId}, shard ${shard}, has a gap after position ${progress.position}`,
          );
        }
        await applyEntries(tx, shard, entries, progress, { now, clockWentBack: false, isReplay: true });
        progress.position += entries.length;
        progress.event_count += countEvents(entries);
      }
      await saveProgress(tx, shard, progress);
      return progress.event_count;
    });
  }
}
