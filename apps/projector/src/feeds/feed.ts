import type { WorkspaceTransaction } from '#platform/database';
import type { LogEntry } from '#domain/events';

export const MAX_EVENTS_PER_PASS = 100_000;

/** A shard that is behind the log or the clock. */
export interface LaggingShard {
  workspace_id: string;
  shard: number;
  position: number;
  head: number;
  /** In events. */
  backlog: number;
  /** Time has changed something, whatever the log holds. */
  is_due: boolean;
  /** The position up to which Kafka has been sent the log. */
  relayed: number;
  ms_since_relayed: number;
}

export type SuppliedEntry = LogEntry & { viaKafka?: boolean };

/** Where a projector gets its entries from. */
export abstract class Feed {
  /** True while waiting for a larger batch would cost too much memory. */
  abstract readonly isFull: boolean;

  /** Of the shards that `findLagging` returns, those that this process can advance now. */
  abstract ready(findLagging: () => Promise<LaggingShard[]>): Promise<LaggingShard[]>;

  /** The entries that follow `position`, in order and without gaps. */
  abstract read(tx: WorkspaceTransaction, shard: LaggingShard, position: number): Promise<SuppliedEntry[]>;

  /** `listener` is called whenever there may be more to read. */
  abstract onArrival(listener: () => void): void;
}
