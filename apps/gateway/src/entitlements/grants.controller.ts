import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, ActorId, WorkspaceId } from '#platform/access';
import { Answers, PageOf, ResultOf } from '#platform/http';
import { GrantsQuery, GrantView, NewGrant, Renewal, StatusChange } from './grants.dto';
import { Grants } from './grants.service';

@ApiTags('Entitlements')
@Controller('api/entitlements')
export class GrantsController {
  constructor(private readonly grants: Grants) {}

  @Get()
  @Action('entitlements.read')
  @Answers('List granted packages, newest first', ResultOf(PageOf(GrantView)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: GrantsQuery) {
    return { result: await this.grants.list(workspaceId, query) };
  }

  @Get(':id')
  @Action('entitlements.read')
  @Answers('Get a granted package', GrantView)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<GrantView> {
    return this.grants.get(workspaceId, id);
  }

  @Post()
  @Action('entitlements.grant')
  @Answers('Grant a package. A base package replaces the one before it', GrantView, 201)
  grant(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Body() body: NewGrant,
  ): Promise<GrantView> {
    return this.grants.grant(workspaceId, actorId, body);
  }

  @Post(':id/suspend')
  @Action('entitlements.revoke')
  @Answers('Suspend it', GrantView)
  suspend(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
    @Body() body: StatusChange,
  ) {
    return this.grants.setStatus(workspaceId, actorId, id, 'suspended', body);
  }

  @Post(':id/unsuspend')
  @Action('entitlements.grant')
  @Answers('End its suspension', GrantView)
  unsuspend(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
    @Body() body: StatusChange,
  ) {
    return this.grants.setStatus(workspaceId, actorId, id, 'active', body);
  }

  @Post(':id/cancel')
  @Action('entitlements.revoke')
  @Answers('End it for good', GrantView)
  cancel(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
    @Body() body: StatusChange,
  ) {
    return this.grants.setStatus(workspaceId, actorId, id, 'cancelled', body);
  }

  @Post(':id/renew')
  @Action('entitlements.grant')
  @Answers('Move its expiry, also after it has expired', GrantView)
  renew(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
    @Body() body: Renewal,
  ) {
    return this.grants.renew(workspaceId, actorId, id, body);
  }
}
