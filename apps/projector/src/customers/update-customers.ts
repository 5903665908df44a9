import { textArray, type WorkspaceTransaction } from '#libs/database';
import type { Movement } from '#libs/mrr';
import { eraseDeliveries } from '#libs/outbox';
import { logger } from '#libs/telemetry';
import { setAside } from '../metrics';
import type { CustomerChange } from '../shard/pending-changes';
import type { ShardRules } from '../shard/shard-rules';
import { changedLines, ledgers, loadLedgers } from './ledgers';
import { MovementChanges } from './movement-changes';
import type { MovementNews } from './movement-news';
import { customerProfiles, customerStandings } from './report-customers';
import type { RollupChanges } from './rollup-changes';
import { standingOf } from './standing';

interface Pass {
  tx: WorkspaceTransaction;
  shard: number;
  sourceId: string;
  rules: ShardRules;
  rollups: RollupChanges;
  /** Null if nobody is to hear of this pass. */
  news: MovementNews | null;
  now: number;
}

/** Folds each customer again from all of their lines, which is why the order of arrival cannot matter. */
export async function updateCustomers(pass: Pass, changes: readonly CustomerChange[]): Promise<void> {
  const { tx, shard, sourceId, rules, rollups, news, now } = pass;
  const stored = await loadLedgers(
    tx,
    shard,
    sourceId,
    changes.map(({ id }) => id),
  );
  const movementChanges = new MovementChanges();
  const folded = [];
  for (const change of changes) {
    const { id } = change;
    const ledger = stored.get(id);
    const { lines, text } = changedLines(ledger, change);
    for (const line of lines) rules.noteCurrency(line[5]);
    const standing = standingOf(lines, rules.plansOf(sourceId), rules.settings, now);
    if (standing.setAsideReason !== null) {
      setAside.inc({ kind: 'customer' });
      logger.error(
        { workspace: tx.workspaceId, customer: id, reason: standing.setAsideReason },
        'A customer was set aside',
      );
    }

    const movements = JSON.stringify(standing.movements);
    const storedMovements = ledger?.movements ?? '[]';
    if (movements !== storedMovements) {
      const before = JSON.parse(storedMovements) as Movement[];
      movementChanges.replace(id, before, standing.movements);
      rollups.replace(before, standing.movements);
      news?.note(change, ledger?.due_at_ms ?? null, before, standing.movements);
    }
    // A customer who has never had a line needs no ledger, and the table's defaults are their standing.
    if (lines.length > 0 || (ledger && !change.deleted)) {
      folded.push({ id, standing, customer_id: id, lines: text, movements, due_at_ms: standing.dueAt });
    }
  }

  const constants = { shard, source_id: sourceId };
  await deleteCustomers(
    pass,
    changes.filter(({ deleted }) => deleted).map(({ id }) => id),
  );
  await customerProfiles.upsert(
    tx,
    constants,
    changes.flatMap(({ profile }) => profile ?? []),
  );
  await customerStandings.upsert(tx, constants, folded);
  await ledgers.upsert(tx, constants, folded);
  await movementChanges.save(tx, shard, sourceId);
  await news?.publish(tx, sourceId);
}

async function deleteCustomers({ tx, shard, sourceId, news }: Pass, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  await tx.run(
    `WITH ledger AS (DELETE FROM ledgers WHERE shard = $1 AND source_id = $2 AND customer_id = ANY ($3::text[]))
     DELETE FROM report_customers WHERE source_id = $2 AND id = ANY ($3::text[])`,
    [shard, sourceId, textArray(ids)],
  );
  // A movement can be announced between a customer's deletion and its projection.
  if (news) await eraseDeliveries(tx, sourceId, ids, 'movement.');
}
