import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, ActorId, WorkspaceId } from '#platform/access';
import { Answers, PageOf, ResultOf } from '#platform/http';
import { BoostView, NewBoost } from './boosts.dto';
import { Boosts } from './boosts.service';
import { HolderPageQuery } from './holder.dto';

@ApiTags('Entitlements')
@Controller('api/entitlements/boosts')
export class BoostsController {
  constructor(private readonly boosts: Boosts) {}

  @Get()
  @Action('entitlements.read')
  @Answers('List boosts, newest first', ResultOf(PageOf(BoostView)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: HolderPageQuery) {
    return { result: await this.boosts.list(workspaceId, query) };
  }

  @Get(':id')
  @Action('entitlements.read')
  @Answers('Get a boost', BoostView)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<BoostView> {
    return this.boosts.get(workspaceId, id);
  }

  @Post()
  @Action('entitlements.grant')
  @Answers('Add to a limit, switch a feature on, or lift its limit', BoostView, 201)
  add(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Body() body: NewBoost,
  ): Promise<BoostView> {
    return this.boosts.add(workspaceId, actorId, body);
  }

  @Delete(':id')
  @Action('entitlements.revoke')
  @Answers('End a boost now', BoostView)
  end(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
  ): Promise<BoostView> {
    return this.boosts.end(workspaceId, actorId, id);
  }
}
