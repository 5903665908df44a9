import { Injectable } from '@nestjs/common';
import { hasExpired } from '#domain/allowances';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { addBoost, type Boost, boostWithId, endBoost, idsOf, Metering } from '#platform/entitlements';
import { type Page, pageOf } from '#platform/http';
import type { BoostView, NewBoost } from './boosts.dto';
import { dateOf, holderIn, type HolderPageQuery, ofHolder } from './holder.dto';

@Injectable()
export class Boosts {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly metering: Metering,
  ) {}

  async list(workspaceId: string, query: HolderPageQuery): Promise<Page<BoostView>> {
    const nowMs = await this.clock.now();
    const { rows, count } = await this.database.inSnapshot(workspaceId, (tx) =>
      tx.page<Boost>(
        { select: '*', orderBy: 'written_at DESC, id', ...ofHolder('entitlement_boosts', query) },
        query,
      ),
    );
    return pageOf(
      rows.map((boost) => viewOf(boost, nowMs)),
      count,
      query,
    );
  }

  async get(workspaceId: string, id: string): Promise<BoostView> {
    return viewOf(
      await this.database.inWorkspace(workspaceId, (tx) => boostWithId(tx, id)),
      await this.clock.now(),
    );
  }

  add(workspaceId: string, actorId: string, body: NewBoost): Promise<BoostView> {
    const { feature, boost_type, limit_value, expires_at } = body;
    const order = {
      holder: holderIn(body),
      feature,
      boost_type,
      limit_value: boost_type === 'add_limit' ? (limit_value ?? null) : null,
      duration_type: body.duration_type ?? (expires_at ? 'duration' : 'cycle_bound'),
      expires_at_ms: expires_at?.getTime() ?? null,
    };
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(await addBoost(change, order), change.nowMs),
    );
  }

  end(workspaceId: string, actorId: string, id: string): Promise<BoostView> {
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(await endBoost(change, id), change.nowMs),
    );
  }
}

function viewOf(boost: Boost, nowMs: number): BoostView {
  const { id, holder, feature, boost_type, limit_value, duration_type } = boost;
  const status = boost.status === 'active' && hasExpired(boost, nowMs) ? 'expired' : boost.status;
  const times = { expires_at: dateOf(boost.expires_at_ms), created_at: new Date(boost.created_at_ms) };
  return { id, ...idsOf(holder), feature, boost_type, limit_value, duration_type, status, ...times };
}
