import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, PageOf, ResultOf } from '#platform/http';
import { ActivityEntry, ActivityQuery } from './activity.dto';
import { Activity } from './activity.service';

@ApiTags('Account')
@Controller('account/activity')
export class ActivityController {
  constructor(private readonly activity: Activity) {}

  @Get()
  @Action('activity.read')
  @Answers('Every change, export and sign-in, newest first', ResultOf(PageOf(ActivityEntry)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: ActivityQuery) {
    return { result: await this.activity.list(workspaceId, query) };
  }
}
