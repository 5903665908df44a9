import { messageKey } from '#platform/kafka';
import type { LaggingShard } from './feed';

const OVERDUE_MS = 10_000;
/** During a bulk import, the shard's own projector may be letting its backlog grow for a minute. */
const OVERDUE_IN_BULK_MS = 90_000;
const BULK_EVENTS_IN_A_SHARD = 100;

/** Notices shards that stand still although Kafka has been sent more of them, so that the log can be read instead. */
export class Stalls {
  private since = new Map<string, { position: number; at: number }>();

  /** Takes all the shards that lag now. `at` is in monotonic milliseconds. */
  observe(lagging: readonly LaggingShard[], at: number): void {
    this.since = new Map(
      lagging
        .filter(({ relayed, position }) => relayed > position)
        .map(({ workspace_id, shard, position }) => {
          const key = messageKey(workspace_id, shard);
          const earlier = this.since.get(key);
          return [key, earlier?.position === position ? earlier : { position, at }];
        }),
    );
  }

  /** The position up to which the shard may be read from the log; 0 if Kafka should still deliver. */
  overdueUpTo({ workspace_id, shard, backlog, relayed, ms_since_relayed }: LaggingShard, at: number): number {
    const stalledMs = at - (this.since.get(messageKey(workspace_id, shard))?.at ?? at);
    const patienceMs = backlog < BULK_EVENTS_IN_A_SHARD ? OVERDUE_MS : OVERDUE_IN_BULK_MS;
    return ms_since_relayed > OVERDUE_MS || stalledMs > patienceMs ? relayed : 0;
  }
}
