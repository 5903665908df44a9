import { Module } from '@nestjs/common';
import { AccountModule } from '../workspaces/account.module';
import { AuthController } from './auth.controller';
import { Authentication } from './authentication';
import { Credentials } from './credentials';
import { OwnerSetup } from './owner-setup';
import { PasswordResets } from './password-resets';
import { People } from './people';
import { ProfileController } from './profile.controller';
import { Profiles } from './profiles';
import { PersonSessions } from './sessions';
import { SessionsController } from './sessions.controller';
import { Throttle } from './throttle';

@Module({
  imports: [AccountModule],
  controllers: [AuthController, ProfileController, SessionsController],
  providers: [
    People,
    Credentials,
    Throttle,
    PersonSessions,
    PasswordResets,
    OwnerSetup,
    Authentication,
    Profiles,
  ],
})
export class PeopleModule {}
