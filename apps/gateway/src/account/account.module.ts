import { Module } from '@nestjs/common';
import { AccountController } from './account.controller';
import { ActivityController } from './activity.controller';
import { ApiKeysController } from './api-keys.controller';
import { Invitations } from './invitations';
import { RolesController } from './roles.controller';
import { TeamController } from './team.controller';
import { Team } from './team.service';
import { WorkspacesController } from './workspaces.controller';

@Module({
  controllers: [
    AccountController,
    TeamController,
    RolesController,
    ApiKeysController,
    ActivityController,
    WorkspacesController,
  ],
  providers: [Team, Invitations],
  exports: [Invitations],
})
export class AccountModule {}
