import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, ActorId, type Caller, Who, WorkspaceId } from '#platform/access';
import type { Feature } from '#domain/allowances';
import { Answers, Done, done, PageOf, PageQuery, ResultOf } from '#platform/http';
import { FeatureChange, FeatureFields } from './features.dto';
import { Features } from './features.service';

@ApiTags('Entitlements')
@Controller('api/entitlements/features')
export class FeaturesController {
  constructor(private readonly features: Features) {}

  @Get()
  @Action('entitlements.read')
  @Answers('List features', ResultOf(PageOf(FeatureFields)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: PageQuery) {
    return { result: await this.features.list(workspaceId, query) };
  }

  @Get(':code')
  @Action('entitlements.read')
  @Answers('Get a feature', FeatureFields)
  get(@WorkspaceId() workspaceId: string, @Param('code') code: string): Promise<Feature> {
    return this.features.get(workspaceId, code);
  }

  @Post()
  @Action('entitlements.define')
  @Answers('Create or replace a feature', FeatureFields, 201)
  save(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Body() fields: FeatureFields) {
    return this.features.save(workspaceId, caller, fields);
  }

  @Put(':code')
  @Action('entitlements.define')
  @Answers('Change some fields of a feature', FeatureFields)
  update(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('code') code: string,
    @Body() fields: FeatureChange,
  ) {
    return this.features.update(workspaceId, actorId, code, fields);
  }

  @Delete(':code')
  @Action('entitlements.define')
  @Answers('Delete a feature that nothing gives', Done)
  async delete(@WorkspaceId() workspaceId: string, @ActorId() actorId: string, @Param('code') code: string) {
    await this.features.delete(workspaceId, actorId, code);
    return done('The feature is deleted');
  }
}
