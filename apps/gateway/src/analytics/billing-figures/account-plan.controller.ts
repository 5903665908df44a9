import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { AccountPlan } from './account-plan.dto';
import { AccountPlans } from './account-plans';

@ApiTags('Account')
@Controller('account/billing')
export class AccountPlanController {
  constructor(private readonly plans: AccountPlans) {}

  @Get()
  @Action('account_billing.read')
  @Answers("The workspace's own plan with the operator", AccountPlan)
  get(@WorkspaceId() workspaceId: string): Promise<AccountPlan> {
    return this.plans.get(workspaceId);
  }
}
