import { Injectable } from '@nestjs/common';
import { Database } from '#platform/database';
import { type Holder, idsOf } from '#platform/entitlements';
import { pageOf } from '#platform/http';
import { type HolderPageQuery, ofHolder } from './holder.dto';

@Injectable()
export class EntitlementHistory {
  constructor(private readonly database: Database) {}

  changes(workspaceId: string, query: HolderPageQuery) {
    return this.list(
      workspaceId,
      query,
      'entitlement_history',
      'action, resource_id, details',
      'written_at DESC, id DESC',
    );
  }

  usage(workspaceId: string, query: HolderPageQuery) {
    const columns = `feature, quantity, coalesce(metadata, '{}') AS metadata`;
    return this.list(
      workspaceId,
      query,
      'entitlement_usage',
      columns,
      'at_ms DESC, consumed_after DESC, quantity, id',
    );
  }

  private async list(
    workspaceId: string,
    query: HolderPageQuery,
    table: string,
    columns: string,
    orderBy: string,
  ) {
    const { rows, count } = await this.database.inSnapshot(workspaceId, (tx) =>
      tx.page<{ holder: Holder | null; at_ms: number }>(
        { select: `id, holder, at_ms, actor_id, ${columns}`, orderBy, ...ofHolder(table, query) },
        query,
      ),
    );
    const list = rows.map(({ holder, at_ms, ...row }) => ({
      ...row,
      ...idsOf(holder),
      created_at: new Date(at_ms),
    }));
    return pageOf(list, count, query);
  }
}
