import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Database } from '#platform/database';
import { type Holder, idsOf } from '#platform/entitlements';
import { Answers, AnyObject, Count, Instant, NULLABLE, pageOf, PageOf, ResultOf, Text } from '#platform/http';
import { HolderIds, HolderPageQuery, ofHolder } from './holder.dto';

class PastEntry extends HolderIds {
  @Text("The entry's id") id!: string;
  @Instant('When it happened') created_at!: Date;
  @Text('The person or key that asked. Null for what time or billing brought', NULLABLE) actor_id!:
    string | null;
}

class HistoryEntry extends PastEntry {
  @Text('Such as package.granted, boost.expired or usage.alert') action!: string;
  @Text('The id or code of what changed') resource_id!: string;
  @AnyObject('Depends on the action') details!: object;
}

class UsageEntry extends PastEntry {
  @Text("The feature's code") feature!: string;
  @Count('Negative for what was given back') quantity!: number;
  @AnyObject('Your own notes') metadata!: object;
}

@ApiTags('Entitlements')
@Controller('api/entitlements')
export class HistoryController {
  constructor(private readonly database: Database) {}

  @Get('history')
  @Action('entitlements.read')
  @Answers('Every change but usage, newest first', ResultOf(PageOf(HistoryEntry)))
  history(@WorkspaceId() workspaceId: string, @Query() query: HolderPageQuery) {
    return this.list(
      workspaceId,
      query,
      'entitlement_history',
      'action, resource_id, details',
      'written_at DESC, id DESC',
    );
  }

  @Get('usage')
  @Action('entitlements.read')
  @Answers('Usage records, newest first', ResultOf(PageOf(UsageEntry)))
  usage(@WorkspaceId() workspaceId: string, @Query() query: HolderPageQuery) {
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
    return { result: pageOf(list, count, query) };
  }
}
