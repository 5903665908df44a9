import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Answers, Done, done, PageOf, PageQuery, ResultOf } from '#platform/http';
import { MemberChange, MemberView, NewInvitation } from './team.dto';
import { Team } from './team.service';

@ApiTags('Account')
@Controller('account/team')
export class TeamController {
  constructor(private readonly team: Team) {}

  @Get()
  @Action('team.read')
  @Answers('List members and open invitations', ResultOf(PageOf(MemberView)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: PageQuery) {
    return { result: await this.team.list(workspaceId, query) };
  }

  @Post('invite')
  @Action('team.invite')
  @Answers('Invite someone by mail', MemberView, 201)
  invite(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Body() invitation: NewInvitation) {
    return this.team.invite(workspaceId, caller, invitation);
  }

  @Post()
  @Action('team.invite')
  @Answers('The same as POST /account/team/invite', MemberView, 201)
  post(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Body() invitation: NewInvitation) {
    return this.invite(workspaceId, caller, invitation);
  }

  @Post('resend/:email')
  @Action('team.invite')
  @Answers('Mail a new link, which ends the old one', MemberView)
  resend(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Param('email') email: string) {
    return this.team.resend(workspaceId, caller, email);
  }

  @Delete('invites/:email')
  @Action('team.invite')
  @Answers('Withdraw an invitation', Done)
  async withdraw(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Param('email') email: string) {
    await this.team.withdraw(workspaceId, caller, email);
    return done('The invitation is withdrawn');
  }

  @Put(':id')
  @Action('team.update')
  @Answers("Change a member's role or direct permissions", MemberView)
  update(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Param('id') id: string,
    @Body() change: MemberChange,
  ) {
    return this.team.update(workspaceId, caller, id, change);
  }

  @Delete(':id')
  @Action('team.remove')
  @Answers('Remove a member. Keys that they made belong to the workspace, and stay', Done)
  async remove(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Param('id') id: string) {
    await this.team.remove(workspaceId, caller, id);
    return done('The member is removed');
  }
}
