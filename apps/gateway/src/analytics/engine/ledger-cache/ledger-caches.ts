import { Lines, Parameters } from '#platform/database';
import { SHARD_COUNT } from '#domain/events';
import { WHOLE } from '../selection/selection';
import type { ReportContext } from '../report-context';
import { selectedCustomers } from '../selection/selected-customers';
import { type CachedLedger, type CachedLedgers, LedgerCache, type Reducer } from './ledger-cache';

/** Beyond this, the caches that were used longest ago are let go. The one in use stays, whatever its size. */
const MAX_BYTES = 200 * 2 ** 20;

export class LedgerCaches {
  /** The least recently used first. */
  private readonly held = new Map<string, LedgerCache<unknown, CachedLedger>>();
  private readonly lines = new Lines();

  /** Readers of one cache take turns, so that a change is fetched once however many ask. */
  read<Kept extends CachedLedger, Own extends Reducer<never, Kept>>(
    context: ReportContext,
    name: string,
    newReducer: () => Own & Reducer<never, Kept>,
  ): Promise<{ reducer: Own; cached: CachedLedgers<Kept> }> {
    const key = `${context.tx.workspaceId} ${name}`;
    return this.lines.join(key, async () => {
      const found = this.held.get(key);
      const cache = found?.reducer.fits(context)
        ? found
        : new LedgerCache<unknown, CachedLedger>(newReducer());
      this.held.delete(key);
      const cached = (await cache.read(context)) as CachedLedgers<Kept>;
      let bytes = [...this.held.values()].reduce((sum, other) => sum + other.bytes, cache.bytes);
      for (const [oldest, other] of this.held) {
        if (bytes <= MAX_BYTES) break;
        bytes -= other.bytes;
        this.held.delete(oldest);
      }
      this.held.set(key, cache);
      return { reducer: cache.reducer as Reducer<never, CachedLedger> as Own, cached };
    });
  }
}

/** Visits the cached ledgers of the customers who pass the filters about customers, each with their key in the breakdown. */
export async function forEachSelected<Kept>(
  context: ReportContext,
  cached: CachedLedgers<Kept>,
  visit: (ledger: Kept, bucket: string) => void,
): Promise<void> {
  if (context.selection.namesOf('customer').length === 0) {
    for (const ofShard of cached) for (const ledger of ofShard) if (ledger) visit(ledger, WHOLE);
    return;
  }
  const parameters = new Parameters();
  const buckets = await context.tx.rows<{ bucket: string; places: string }>(
    `SELECT bucket, string_agg((slot * ${SHARD_COUNT} + shard)::text, ',') AS places
     FROM ${selectedCustomers(context, parameters, 'slot IS NOT NULL')} GROUP BY bucket`,
    parameters.values,
  );
  for (const { bucket, places } of buckets) {
    for (const place of JSON.parse(`[${places}]`) as number[]) {
      const ledger = cached[place % SHARD_COUNT]?.[Math.floor(place / SHARD_COUNT)];
      if (ledger) visit(ledger, bucket);
    }
  }
}
