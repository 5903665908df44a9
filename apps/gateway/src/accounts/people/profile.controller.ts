import { Body, Controller, Get, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who } from '#platform/access';
import { Answers } from '#platform/http';
import { ProfileChange, ProfileView } from './profile.dto';
import { Profiles } from './profiles';

@ApiTags('Account')
@Controller('profile')
export class ProfileController {
  constructor(private readonly profiles: Profiles) {}

  @Get()
  @Action('profile.read')
  @Answers('The caller, their workspaces and their permissions', ProfileView)
  get(@Who() caller: Caller): Promise<ProfileView> {
    return this.profiles.get(caller);
  }

  @Put()
  @Action('profile.write')
  @Answers('Change some fields of your profile', ProfileView)
  change(@Who() caller: Caller, @Body() change: ProfileChange): Promise<ProfileView> {
    return this.profiles.change(caller, change);
  }
}
