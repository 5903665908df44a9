import { getOrCreate } from '#domain/collections';
import type { WorkspaceTransaction } from '#platform/database';
import { CATALOG_SHARD, decodeEntry, type DecodedEntry, type LogEntry } from '#domain/events';
import { Corrections } from '#domain/mrr';
import { firstSettings } from '#platform/read-models';
import type { Correction, Plan, Settings } from '#domain/records';

/** Everything besides a customer's lines that decides their figures, as it was known at an instant. */
export interface Basis {
  /** Infinity for all that is known. */
  knownAt: number;
  now: number;
  settings: Settings;
  /** By data source, then id. */
  plans: Map<string, Map<string, Plan>>;
  corrections: Corrections;
}

export async function basisAt(tx: WorkspaceTransaction, knownAt: number, now = knownAt): Promise<Basis> {
  const until = knownAt === Infinity ? 'infinity' : new Date(knownAt);
  const corrections = await tx.rows<{ correction: Correction }>(
    'SELECT correction FROM corrections WHERE created_at <= $1 AND (undone_at IS NULL OR undone_at > $1) ORDER BY number',
    [until],
  );
  const basis: Basis = {
    knownAt,
    now,
    settings: await firstSettings(tx),
    plans: new Map(),
    corrections: new Corrections(corrections.map(({ correction }) => correction)),
  };
  const entries = await tx.rows<LogEntry>(
    `SELECT type, version, source_id AS "sourceId", events, NULL AS personal FROM log_entries
     WHERE type IN ('settings.changed', 'plan.saved', 'plan.deleted', 'source.deleted') AND type NOT LIKE '%invoice.%'
       AND recorded_at <= $1 AND shard = $2
       AND NOT EXISTS (SELECT FROM set_aside_entries bad WHERE (bad.shard, bad.position) = (log_entries.shard, log_entries.position))
     ORDER BY position`,
    [until, CATALOG_SHARD],
  );
  for (const entry of entries) apply(basis, decodeEntry(entry));
  return basis;
}

function apply(basis: Basis, entry: DecodedEntry): void {
  if (entry.type === 'settings.changed') basis.settings = entry.events.at(-1) ?? basis.settings;
  else if (entry.type === 'source.deleted') basis.plans.delete(entry.sourceId);
  else if (entry.type === 'plan.deleted')
    for (const { id } of entry.events) basis.plans.get(entry.sourceId)?.delete(id);
  else if (entry.type === 'plan.saved') {
    for (const plan of entry.events)
      getOrCreate(basis.plans, entry.sourceId, () => new Map<string, Plan>()).set(plan.id, plan);
  }
}
