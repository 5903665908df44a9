import { Injectable } from '@nestjs/common';
import type { Caller } from '#platform/access';
import type { Feature } from '#domain/allowances';
import { Database } from '#platform/database';
import { allFeatures, deleteFeature, featureIn, Metering, saveFeature } from '#platform/entitlements';
import { conflict, invalidRequest, type Page, type PageQuery, pageWithin } from '#platform/http';
import { isQuota } from '#platform/quotas';
import type { FeatureChange, FeatureFields } from './features.dto';

@Injectable()
export class Features {
  constructor(
    private readonly database: Database,
    private readonly metering: Metering,
  ) {}

  async list(workspaceId: string, query: PageQuery): Promise<Page<Feature>> {
    return pageWithin([...(await this.database.inWorkspace(workspaceId, allFeatures)).values()], query);
  }

  async get(workspaceId: string, code: string): Promise<Feature> {
    return featureIn(await this.database.inWorkspace(workspaceId, allFeatures), code);
  }

  save(workspaceId: string, caller: Caller, fields: FeatureFields): Promise<Feature> {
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

  update(workspaceId: string, actorId: string, code: string, fields: FeatureChange): Promise<Feature> {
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

  async delete(workspaceId: string, actorId: string, code: string): Promise<void> {
    await this.metering.change(workspaceId, actorId, (change) => deleteFeature(change, code));
  }
}
