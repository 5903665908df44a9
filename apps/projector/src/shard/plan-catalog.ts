import { BulkTable, textArray, type WorkspaceTransaction } from '#platform/database';
import { CATALOG_SHARD, type DecodedEntry } from '#domain/events';
import type { Plan } from '#domain/records';

const reportPlans = new BulkTable<Plan>('report_plans', ['id'], {
  id: ['text', (plan) => plan.id],
  name: ['text', (plan) => plan.name],
  product_name: ['text', (plan) => plan.product_name],
  billing_freq: ['text', (plan) => plan.billing_freq],
  billing_freq_count: ['integer', (plan) => plan.billing_freq_count],
  currency: ['text', (plan) => plan.currency],
});

/** Keeps the list of plans that reports show. */
export async function updatePlanCatalog(tx: WorkspaceTransaction, entry: DecodedEntry): Promise<void> {
  if (entry.type === 'plan.saved') {
    await reportPlans.upsert(tx, { shard: CATALOG_SHARD, source_id: entry.sourceId }, entry.events);
  } else if (entry.type === 'plan.deleted') {
    const ids = textArray(entry.events.map(({ id }) => id));
    await tx.run('DELETE FROM report_plans WHERE source_id = $1 AND id = ANY ($2::text[])', [
      entry.sourceId,
      ids,
    ]);
  } else if (entry.type === 'source.deleted') {
    await tx.run('DELETE FROM report_plans WHERE source_id = $1', [entry.sourceId]);
  }
}
