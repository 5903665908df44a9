import { chunksOf } from '#domain/collections';
import type { WorkspaceTransaction } from '#platform/database';
import { CATALOG_SHARD, type DecodedEntry, decodeEntry, type LogEntry } from '#domain/events';
import { messageOf } from '#domain/errors';
import { logger } from '#platform/telemetry';
import { MovementNews } from '../customers/movement-news';
import { type Numbering, updateCustomers } from '../customers/update-customers';
import { RollupChanges } from '../customers/rollup-changes';
import { setAside } from '../counters';
import { watchClosedMonths } from '#platform/read-models';
import type { Correction } from '#domain/records';
import { type CustomerChange, PendingChanges } from './pending-changes';
import { addCorrected, loadCorrections, updateCorrections } from './shard-corrections';
import { updatePlanCatalog } from './plan-catalog';
import { ShardRules } from './shard-rules';

/** Bounds memory, and how long the event loop is kept from requests. */
const CUSTOMERS_PER_CHUNK = 500;

export interface Moment {
  now: number;
  /** The read models were made at a later time than `now`. */
  clockWentBack: boolean;
  /** The entries have been applied before, so nothing in them is news. */
  isReplay: boolean;
  /** When it was found that an earlier version's rules made the read models. */
  upgradedAt?: number;
}

/** Brings a shard's read models up to date with these entries and with the time, and advances `numbering`. */
export async function applyEntries(
  tx: WorkspaceTransaction,
  shard: number,
  entries: readonly LogEntry[],
  numbering: Numbering,
  { now, clockWentBack, isReplay, upgradedAt }: Moment,
): Promise<void> {
  const rules = await ShardRules.load(tx, shard);
  const pending = new PendingChanges(rules);
  const changedCorrections: Correction[] = [];
  numbering.revision++;
  for (const entry of entries) {
    const decoded = await decodeOrSetAside(tx, shard, entry);
    if (!decoded) continue;
    pending.add(decoded, entry.recordedAt.getTime());
    changedCorrections.push(...(await updateCorrections(tx, shard, entry.position, decoded)));
    if (shard === CATALOG_SHARD) await updatePlanCatalog(tx, decoded);
  }

  const isRestating = clockWentBack || upgradedAt !== undefined;
  pending.affectsEveryone ||= isRestating;
  for (const { source_id, customer_id } of await affectedCustomers(tx, shard, pending, now)) {
    pending.customer(source_id, customer_id);
  }
  const corrections = await loadCorrections(tx, shard);
  addCorrected(pending, shard, changedCorrections, corrections);
  // Customers who never had an invoice have no ledger by which to be found.
  for (const sourceId of pending.deletedSources.keys()) {
    await tx.run('DELETE FROM report_customers WHERE source_id = $1 AND shard = $2', [sourceId, shard]);
  }

  const rollups = new RollupChanges();
  const news = isReplay || isRestating ? null : await MovementNews.ifWanted(tx, rules.settings, now);
  // Hosts come last, since they read their guests' ledgers.
  for (const areHosts of [false, true]) {
    for (const [sourceId, customers] of pending.bySource) {
      const isHost = ({ id }: CustomerChange): boolean =>
        corrections.guestsOf({ data_source: sourceId, customer_id: id }).length > 0;
      for (const chunk of chunksOf(
        [...customers.values()].filter((change) => isHost(change) === areHosts),
        CUSTOMERS_PER_CHUNK,
      )) {
        await updateCustomers(
          { tx, shard, sourceId, rules, corrections, numbering, rollups, news, now, upgradedAt },
          chunk,
        );
      }
    }
  }
  const firstChangedDay = await rollups.save(tx, shard);
  if (firstChangedDay !== null && !isReplay) await watchClosedMonths(tx, now, firstChangedDay);
  await rules.save(tx, shard);
}

async function decodeOrSetAside(
  tx: WorkspaceTransaction,
  shard: number,
  entry: LogEntry,
): Promise<DecodedEntry | null> {
  try {
    return decodeEntry(entry);
  } catch (error) {
    const { position, type, eventCount } = entry;
    logger.error({ workspace: tx.workspaceId, shard, position, err: error }, 'A log entry was set aside');
    setAside.inc({ kind: 'events' });
    await tx.run(
      'INSERT INTO set_aside_entries (workspace_id, shard, position, type, event_count, reason) VALUES ($1, $2, $3, $4, $5, $6)',
      [tx.workspaceId, shard, position, type, eventCount, messageOf(error)],
    );
    return null;
  }
}

function affectedCustomers(tx: WorkspaceTransaction, shard: number, pending: PendingChanges, now: number) {
  const select = (condition: string, ...values: unknown[]) =>
    tx.rows<{ source_id: string; customer_id: string }>(
      `SELECT source_id, customer_id FROM ledgers WHERE shard = $1 AND (${condition})`,
      [shard, ...values],
    );
  if (pending.affectsEveryone) return select('true');
  const sources = [...pending.repricedSources, ...pending.deletedSources.keys()];
  return sources.length === 0
    ? select('due_at_ms <= $2', now)
    : select('due_at_ms <= $2 OR source_id = ANY ($3)', now, sources);
}
