import { Module, type OnModuleInit } from '@nestjs/common';
import { Quotas } from '#platform/quotas';
import { People } from '../people/people';
import { Throttle } from '../people/throttle';
import { AccountController } from './account.controller';
import { Accounts } from './account.service';
import { ActivityController } from './activity.controller';
import { Activity } from './activity.service';
import { ApiKeysController } from './api-keys.controller';
import { ApiKeys } from './api-keys.service';
import { Invitations } from './invitations';
import { RolesController } from './roles.controller';
import { Roles } from './roles.service';
import { TeamController } from './team.controller';
import { Team } from './team.service';
import { AccountUsageController } from './usage.controller';
import { WorkspaceUsage } from './usage.service';
import { WorkspaceDirectory } from './workspace-directory';
import { WorkspacesController } from './workspaces.controller';

@Module({
  controllers: [
    AccountController,
    TeamController,
    RolesController,
    ApiKeysController,
    ActivityController,
    AccountUsageController,
    WorkspacesController,
  ],
  providers: [
    Team,
    Invitations,
    People,
    Throttle,
    Accounts,
    Roles,
    ApiKeys,
    Activity,
    WorkspaceUsage,
    WorkspaceDirectory,
  ],
  exports: [Invitations],
})
export class AccountModule implements OnModuleInit {
  constructor(private readonly quotas: Quotas) {}

  onModuleInit(): Promise<void> {
    return this.quotas.ensureCatalogue();
  }
}
