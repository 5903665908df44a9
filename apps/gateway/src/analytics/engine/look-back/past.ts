import { type Day, formatDay } from '#domain/calendar';
import type { Parameters, WorkspaceTransaction } from '#platform/database';
import type { Movement } from '#domain/mrr';
import type { Standing } from '#platform/read-models';
import type { Images } from '../ledger-cache/ledger-cache';
import { type MovementImage, MovementLens } from '../ledger-cache/movement-reducer';
import { refold, type StoredLedger } from './refold';
import type { World } from './basis';

interface Refolded extends Pick<StoredLedger, 'shard' | 'slot' | 'data_source' | 'customer_id'> {
  movements: Movement[];
  scheduled: Movement[];
}

const NO_PROFILE = '{"name": null, "email": null, "country": null, "state": null, "custom_variables": {}}';

/** What must be laid over today's read models to make those of an earlier instant. */
export class Past {
  /** How many customers could not be folded then. */
  setAside = 0;
  private readonly refolded = new Map<string, Refolded>();
  /** Columns of `report_customers`. */
  private readonly patches: { source_id: string; id: string }[] = [];

  private images: Images<MovementImage> | undefined;

  private constructor(readonly world: World) {}

  static async of(tx: WorkspaceTransaction, world: World): Promise<Past> {
    const past = new Past(world);
    const setAsideNow = await tx.rows<{ key: string }>(
      'SELECT source_id || id AS key FROM report_customers WHERE set_aside_reason IS NOT NULL',
    );
    const setAside = new Set(setAsideNow.map(({ key }) => key));
    for await (const { ledger, standing } of refold(tx, world)) {
      const { shard, slot, data_source, customer_id } = ledger;
      const { movements, scheduled, setAsideReason } = standing;
      past.refolded.set(data_source + customer_id, {
        shard,
        slot,
        data_source,
        customer_id,
        movements,
        scheduled,
      });
      past.patches.push(patchOf(ledger, standing, world));
      if (setAsideReason === null) setAside.delete(data_source + customer_id);
      else setAside.add(data_source + customer_id);
    }
    past.setAside = setAside.size;
    return past;
  }

  /** Undefined for a customer whose stored movements are those of then. */
  movementsOf(sourceId: string, id: string): Movement[] | undefined {
    return this.refolded.get(sourceId + id)?.movements;
  }

  laidOver(images: Images<MovementImage>): Images<MovementImage> {
    if (this.images) return this.images;
    const lens = new MovementLens();
    const copies = images.map((ofShard) => ofShard.slice());
    for (const { shard, slot, data_source, customer_id, movements, scheduled } of this.refolded.values())
      (copies[shard] ?? [])[slot] = lens.imageOfFold(
        { source_id: data_source, customer_id, name: null },
        movements,
        scheduled,
      );
    return (this.images = copies);
  }

  /** Stands in for `report_customers`. Earlier names and places come from the log, so what was erased stays so. */
  customersSql(parameters: Parameters): string {
    const at = parameters.add(new Date(this.world.knownAt));
    const saved = `log_entries, jsonb_each(personal) AS fields WHERE type = 'customer.saved' AND type NOT LIKE '%invoice.%'`;
    return `(
      WITH edited AS (
        SELECT DISTINCT source_id, key COLLATE "C" AS id FROM ${saved} AND recorded_at > ${at}
      ), profiles AS (
        SELECT DISTINCT ON (source_id, id) source_id, key COLLATE "C" AS id, value -> key AS profile
        FROM ${saved} AND recorded_at <= ${at} AND EXISTS (SELECT FROM edited) ORDER BY source_id, id, position DESC
      ), standings AS (
        SELECT (standing ->> 'source_id')::uuid AS source_id, standing ->> 'id' COLLATE "C" AS id, standing
        FROM jsonb_array_elements(${parameters.add(JSON.stringify(this.patches))}) standing
      ), patches AS (
        SELECT source_id, id, coalesce(profile, '{}') || coalesce(standing, '{}') AS patch
        FROM (SELECT source_id, id, coalesce(profile, '${NO_PROFILE}') AS profile FROM edited LEFT JOIN profiles USING (source_id, id)) earlier
        FULL JOIN standings USING (source_id, id)
      )
      SELECT patched.* FROM report_customers stored FULL JOIN patches USING (source_id, id),
        LATERAL jsonb_populate_record(stored, coalesce(patch, '{}')) patched
    ) report_customers`;
  }
}

function patchOf(
  { shard, slot, data_source, customer_id }: StoredLedger,
  standing: Standing,
  { corrections }: World,
) {
  const dateOf = (day: Day | null): string | null => (day === null ? null : formatDay(day));
  return {
    source_id: data_source,
    id: customer_id,
    shard,
    slot,
    left_out: corrections.leftOut({ data_source, customer_id }),
    paid_started: dateOf(standing.paidStarted),
    cancel_date: dateOf(standing.cancelDay),
    cancel_reason: standing.cancelReason,
    overdue_date: dateOf(standing.overdueDay),
    is_paused: standing.isPaused,
    scheduled: standing.scheduled.length === 0 ? null : JSON.stringify(standing.scheduled),
  };
}
