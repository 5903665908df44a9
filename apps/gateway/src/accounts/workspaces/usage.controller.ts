import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { AccountUsage } from './usage.dto';
import { WorkspaceUsage } from './usage.service';

@ApiTags('Account')
@Controller('account/usage')
export class AccountUsageController {
  constructor(private readonly usage: WorkspaceUsage) {}

  @Get()
  @Action('usage.read')
  @Answers("The workspace's quotas and rate limits, and what it has used. This call is free", AccountUsage)
  get(@WorkspaceId() workspaceId: string): Promise<AccountUsage> {
    return this.usage.get(workspaceId);
  }
}
