import { type BOOST_DURATIONS, type BoostState, type Feature, hasExpired, poolOf } from '#domain/allowances';
import { Cycles, formatInstant } from '#domain/calendar';
import type { WorkspaceTransaction } from '#platform/database';
import { conflict, invalidRequest, notFound } from '#platform/http';
import { schedule } from '#platform/jobs';
import { quoted } from '#domain/records';
import { randomId } from '#platform/secrets';
import { allFeatures, featureIn } from './catalogue';
import { type Change, remember } from './change';
import { requireFuture } from './expiry';
import { type Holder, idsOf, partsOf } from './holder-id';
import { holderRow } from './holders';
import { UsageBook } from './usage-book';

const MAX_ACTIVE_BOOSTS = 1_000;

export interface Boost extends BoostState {
  id: string;
  holder: Holder;
  duration_type: (typeof BOOST_DURATIONS)[number];
  /** Stays `active` for a moment after its expiry, until the job has run. */
  status: 'active' | 'expired' | 'cancelled';
  created_at_ms: number;
}

export type BoostOrder = Omit<Boost, 'id' | 'status' | 'created_at_ms'>;

export async function boostWithId(tx: WorkspaceTransaction, id: string): Promise<Boost> {
  const boost = await tx.row<Boost>('SELECT * FROM entitlement_boosts WHERE id = $1', [id]);
  if (!boost) throw notFound(`There is no boost ${quoted(id)}`);
  return boost;
}

/** A boost of a child goes to its pool. */
export async function addBoost(change: Change, order: BoostOrder): Promise<Boost> {
  const { tx, nowMs } = change;
  const { holder, boost_type, limit_value, duration_type } = order;
  const features = await allFeatures(tx);
  const pool = poolOf(features, order.feature) ?? featureIn(features, order.feature);
  refuseUnlessSound(order, pool);
  requireFuture(order.expires_at_ms, nowMs);
  const { count } = await tx.one<{ count: number }>(
    `SELECT count(*) FROM entitlement_boosts WHERE holder = $1 AND status = 'active'`,
    [holder],
  );
  if (count >= MAX_ACTIVE_BOOSTS)
    throw conflict(`One holder can have ${MAX_ACTIVE_BOOSTS} active boosts at most`);

  const { level, limit, unlimited } = (
    await UsageBook.open(tx, [{ holder, feature: pool.code }], nowMs)
  ).standing(holder, pool.code, 0);
  if (boost_type === 'add_limit' && level !== holder && (limit !== null || unlimited))
    throw invalidRequest(
      `The namespace draws ${pool.code} from its ${partsOf(level).type}, so add to their limit`,
    );

  const cycle = new Cycles((await holderRow(tx, holder)).anchor_ms ?? 0).around(nowMs);
  const expires_at_ms = duration_type === 'cycle_bound' ? cycle.endMs : order.expires_at_ms;
  const id = randomId('bst');
  const boost = await tx.one<Boost>(
    `INSERT INTO entitlement_boosts (workspace_id, id, holder, feature, boost_type, limit_value, duration_type, status,
                                     expires_at_ms, created_at_ms)
     VALUES ($1, $2, $3, $4, $5, $6, $7, 'active', $8, $9) RETURNING *`,
    [tx.workspaceId, id, holder, pool.code, boost_type, limit_value, duration_type, expires_at_ms, nowMs],
  );
  if (expires_at_ms !== null)
    await schedule(tx, {
      queue: 'entitlements',
      kind: 'boost',
      subject: id,
      lane: id,
      dueAtMs: expires_at_ms,
    });
  await announce(change, boost, 'boost.activated');
  return boost;
}

/** Before its expiry, this cancels it. */
export async function endBoost(change: Change, id: string): Promise<Boost> {
  const before = await boostWithId(change.tx, id);
  if (before.status !== 'active') return before;
  const status = hasExpired(before, change.nowMs) ? 'expired' : 'cancelled';
  await change.tx.run('UPDATE entitlement_boosts SET status = $2 WHERE id = $1', [id, status]);
  await announce(change, before, `boost.${status}`);
  return { ...before, status };
}

/** All of the holder's, or those of one duration. */
export async function endBoosts(
  change: Change,
  holder: Holder,
  duration?: Boost['duration_type'],
): Promise<void> {
  const active = await change.tx.rows<{ id: string }>(
    `SELECT id FROM entitlement_boosts WHERE holder = $1 AND status = 'active' AND duration_type = coalesce($2, duration_type)`,
    [holder, duration],
  );
  for (const { id } of active) await endBoost(change, id);
}

function refuseUnlessSound(
  { boost_type, limit_value, duration_type, expires_at_ms }: BoostOrder,
  pool: Feature,
): void {
  if (boost_type === 'add_limit' && limit_value === null)
    throw invalidRequest('limit_value is required with add_limit');
  if (boost_type === 'add_limit' && pool.type !== 'limit')
    throw invalidRequest(`${pool.code} has no limit to add to: use boost_type enable`);
  if (boost_type === 'enable' && pool.type === 'limit')
    throw invalidRequest(`${pool.code} has a limit: use boost_type add_limit or unlimited`);
  if ((duration_type === 'duration') !== (expires_at_ms !== null))
    throw invalidRequest('expires_at is needed with duration_type duration, and only then');
}

function announce(change: Change, boost: Boost, action: string): Promise<void> {
  const { id, holder, feature, boost_type, limit_value, duration_type, expires_at_ms } = boost;
  const expires_at = expires_at_ms === null ? null : formatInstant(expires_at_ms);
  const details = { feature_code: feature, boost_type, limit_value, duration_type, expires_at };
  const type = action === 'boost.activated' ? 'boost_activated' : 'boost_expired';
  return remember(
    change,
    { holder, action, resourceId: id, details },
    { type, data: { ...idsOf(holder), boost_id: id, ...details } },
  );
}
