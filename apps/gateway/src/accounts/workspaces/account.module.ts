import { Module, type OnModuleInit } from '@nestjs/common';
import { Quotas } from '#platform/quotas';
import { People } from '../people/people';
import { Throttle } from '../people/throttle';
import { AccountController } from './account.controller';
import { ActivityController } from './activity.controller';
import { ApiKeysController } from './api-keys.controller';
import { Invitations } from './invitations';
import { RolesController } from './roles.controller';
import { TeamController } from './team.controller';
import { Team } from './team.service';
import { AccountUsageController } from './usage.controller';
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
  providers: [Team, Invitations, People, Throttle],
  exports: [Invitations],
})
export class AccountModule implements OnModuleInit {
  constructor(private readonly quotas: Quotas) {}

  onModuleInit(): Promise<void> {
    return this.quotas.ensureCatalogue();
  }
}
