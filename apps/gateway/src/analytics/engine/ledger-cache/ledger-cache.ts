import type { WorkspaceTransaction } from '#platform/database';
import { SHARD_COUNT } from '#domain/events';
import type { ReportContext } from '../report-context';

/** What is kept of one ledger. */
export interface CachedLedger {
  /** Roughly what it takes of the heap. */
  bytes: number;
  /** If time alone can outdate it: from when, and until when, it holds. */
  holds?: [from: number, until: number];
}

export interface LedgerKey {
  source_id: string;
  customer_id: string;
}

/** One way to reduce ledgers. */
export interface Reducer<Row, Kept extends CachedLedger> {
  /** Of `ledgers` and its `customer`. */
  columns: string;
  reduce(row: Row & LedgerKey, context: ReportContext): Kept;
  /** False once something that no ledger tells of has outdated what it made. */
  fits(context: ReportContext): boolean;
}

/** By shard, then by slot. */
export type CachedLedgers<Kept> = (readonly (Kept | undefined)[])[];

/** Few, since a ledger is large and other requests wait while it is reduced. */
export const LEDGERS_PER_FETCH = 500;

interface Head {
  shard: number;
  epoch: string;
  revision: number;
}

/** Never changed once made, so a report can keep using one while another request fetches newer ledgers. */
interface ShardCopy<Kept> extends Head {
  cached: Kept[];
  revisions: number[];
  bytes: number;
  from: number;
  until: number;
}

/** A workspace's ledgers in memory, in the form that some reports need. It holds no answers. */
export class LedgerCache<
  Row,
  Kept extends CachedLedger,
  Own extends Reducer<Row, Kept> = Reducer<Row, Kept>,
> {
  private readonly copies: (ShardCopy<Kept> | undefined)[] = [];

  constructor(readonly reducer: Own) {}

  get bytes(): number {
    return this.copies.reduce((sum, copy) => sum + (copy?.bytes ?? 0), 0);
  }

  /** Exactly what the report's snapshot holds. Only ledgers that differ from the kept ones are read. */
  async read(context: ReportContext): Promise<CachedLedgers<Kept>> {
    const cached: CachedLedgers<Kept> = Array.from({ length: SHARD_COUNT }, () => []);
    for (const head of await context.tx.rows<Head>('SELECT shard, epoch, revision FROM projections')) {
      const kept = this.copies[head.shard]?.epoch === head.epoch ? this.copies[head.shard] : undefined;
      const isCurrent =
        kept?.revision === head.revision && kept.from <= context.now && context.now < kept.until;
      const copy = isCurrent ? kept : await this.updated(context, head, kept);
      if (head.revision >= (kept?.revision ?? 0)) this.copies[head.shard] = copy;
      cached[head.shard] = copy.cached;
    }
    return cached;
  }

  private async updated(
    context: ReportContext,
    head: Head,
    kept: ShardCopy<Kept> | undefined,
  ): Promise<ShardCopy<Kept>> {
    const copy = {
      ...head,
      cached: kept?.cached.slice() ?? [],
      revisions: kept?.revisions.slice() ?? [],
      bytes: 0,
      from: -Infinity,
      until: Infinity,
    };
    const outdated: number[] = [];
    copy.cached.forEach(({ holds }, slot) => {
      const isFromLaterSnapshot = (copy.revisions[slot] ?? 0) > head.revision;
      if (isFromLaterSnapshot || (holds && (context.now < holds[0] || context.now >= holds[1])))
        outdated.push(slot);
    });
    for (const slot of outdated) Reflect.deleteProperty(copy.cached, slot);
    for await (const row of this.ledgers(context.tx, head.shard, kept?.revision ?? 0, outdated)) {
      copy.cached[row.slot] = this.reducer.reduce(row, context);
      copy.revisions[row.slot] = row.revision;
    }
    copy.cached.forEach(({ bytes, holds }) => {
      copy.bytes += bytes;
      copy.from = Math.max(copy.from, holds?.[0] ?? -Infinity);
      copy.until = Math.min(copy.until, holds?.[1] ?? Infinity);
    });
    return copy;
  }

  private ledgers(tx: WorkspaceTransaction, shard: number, after: number, slots: number[]) {
    // LIMIT forces one index probe per customer, whatever the statistics say.
    return tx.stream<Row & LedgerKey & { slot: number; revision: number }>(
      `SELECT ledgers.slot, revision, ledgers.source_id, customer_id, ${this.reducer.columns}
       FROM ledgers LEFT JOIN LATERAL (SELECT * FROM report_customers WHERE source_id = ledgers.source_id AND id = customer_id LIMIT 1) customer ON true
       WHERE ledgers.shard = $1 AND NOT is_copy AND (revision > $2 ${slots.length > 0 ? 'OR ledgers.slot = ANY ($3)' : ''})`,
      slots.length > 0 ? [shard, after, slots] : [shard, after],
      LEDGERS_PER_FETCH,
    );
  }
}
