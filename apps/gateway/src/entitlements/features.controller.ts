import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, ActorId, type Caller, Who, WorkspaceId } from '#platform/access';
import { type Feature, FEATURE_TYPES, RESET_TYPES } from '#domain/allowances';
import { Database } from '#platform/database';
import { allFeatures, deleteFeature, featureIn, Metering, saveFeature } from '#platform/entitlements';
import {
  Answers,
  conflict,
  Done,
  done,
  Field,
  invalidRequest,
  PageOf,
  PageQuery,
  pageWithin,
  REQUIRED,
  requestTypes,
  ResultOf,
} from '#platform/http';
import { isQuota } from '#platform/quotas';
import { fieldTypes } from '#domain/records';

const { orNull, code } = requestTypes;

class FeatureChange {
  @Field(fieldTypes.label, 'For people; the code by default') name?: string;
  @Field(fieldTypes.oneOf(FEATURE_TYPES), 'Required unless it has a parent') type?: Feature['type'];
  @Field(fieldTypes.oneOf(RESET_TYPES), '`none` by default. `monthly` counts from the billing anchor')
  reset_type?: Feature['reset_type'];
  @Field(orNull(fieldTypes.wholeNumber(1, 3_660)), 'With reset_type rolling') rolling_window_days?:
    number | null;
  @Field(orNull(code), 'The feature whose pool it draws on, under whose type and reset') parent?:
    string | null;
  @Field(fieldTypes.label, 'Groups the summary; by default the code up to its first dot') category?: string;
}

class FeatureFields extends FeatureChange {
  @Field(code, 'Such as ai.credits', REQUIRED) code!: string;
}

@ApiTags('Entitlements')
@Controller('api/entitlements/features')
export class FeaturesController {
  constructor(
    private readonly database: Database,
    private readonly metering: Metering,
  ) {}

  @Get()
  @Action('entitlements.read')
  @Answers('List features', ResultOf(PageOf(FeatureFields)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: PageQuery) {
    return {
      result: pageWithin([...(await this.database.inWorkspace(workspaceId, allFeatures)).values()], query),
    };
  }

  @Get(':code')
  @Action('entitlements.read')
  @Answers('Get a feature', FeatureFields)
  async get(@WorkspaceId() workspaceId: string, @Param('code') code: string): Promise<Feature> {
    return featureIn(await this.database.inWorkspace(workspaceId, allFeatures), code);
  }

  @Post()
  @Action('entitlements.define')
  @Answers('Create or replace a feature', FeatureFields, 201)
  save(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Body() fields: FeatureFields) {
    if (!fields.type && !fields.parent) throw invalidRequest('type is required');
    const defaults = {
      name: fields.code,
      type: 'limit',
      reset_type: 'none',
      rolling_window_days: null,
      parent: null,
    } as const;
    const feature = { ...defaults, category: fields.code.split('.')[0] ?? '', ...fields };
    return this.metering.change(workspaceId, caller.actor.id, async (change) => {
      const { code, reset_type } = feature;
      const quota =
        caller.isInOperatorWorkspace && isQuota(code) ? (await allFeatures(change.tx)).get(code) : undefined;
      if (quota && quota.reset_type !== reset_type)
        throw conflict(
          `${code} is one of Runrate's own quotas. Choose another code, or change that one with PUT.`,
        );
      return saveFeature(change, feature);
    });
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
    const stopsRolling = fields.reset_type !== undefined && fields.reset_type !== 'rolling';
    return this.metering.change(workspaceId, actorId, async (change) => {
      const before = featureIn(await allFeatures(change.tx), code);
      return saveFeature(change, {
        ...before,
        ...(stopsRolling && { rolling_window_days: null }),
        ...fields,
      });
    });
  }

  @Delete(':code')
  @Action('entitlements.define')
  @Answers('Delete a feature that nothing gives', Done)
  async delete(@WorkspaceId() workspaceId: string, @ActorId() actorId: string, @Param('code') code: string) {
    await this.metering.change(workspaceId, actorId, (change) => deleteFeature(change, code));
    return done('The feature is deleted');
  }
}
