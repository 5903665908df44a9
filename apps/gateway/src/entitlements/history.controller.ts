import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, PageOf, ResultOf } from '#platform/http';
import { HistoryEntry, UsageEntry } from './history.dto';
import { EntitlementHistory } from './history.service';
import { HolderPageQuery } from './holder.dto';

@ApiTags('Entitlements')
@Controller('api/entitlements')
export class HistoryController {
  constructor(private readonly entries: EntitlementHistory) {}

  @Get('history')
  @Action('entitlements.read')
  @Answers('Every change but usage, newest first', ResultOf(PageOf(HistoryEntry)))
  async history(@WorkspaceId() workspaceId: string, @Query() query: HolderPageQuery) {
    return { result: await this.entries.changes(workspaceId, query) };
  }

  @Get('usage')
  @Action('entitlements.read')
  @Answers('Usage records, newest first', ResultOf(PageOf(UsageEntry)))
  async usage(@WorkspaceId() workspaceId: string, @Query() query: HolderPageQuery) {
    return { result: await this.entries.usage(workspaceId, query) };
  }
}
