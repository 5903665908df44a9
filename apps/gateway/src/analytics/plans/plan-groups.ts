import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { invalidRequest, type Page, pageOf, type PageQuery } from '#platform/http';
import type { PlanGroup } from '../engine/selection/plan-catalog';
import type {
  NewPlanGroup,
  PlanGroupChange,
  PlanGroupIds,
  PlanGroupMerge,
  PlanGroupsDeleted,
  PlanGroupSuggestions,
  PlanGroupView,
  PlanGroupWritten,
  PlansToGroup,
} from './plan-groups.dto';
import {
  deleteGroups,
  existingPlans,
  GROUP_COLUMNS,
  groupViewer,
  groupWithId,
  saveGroup,
  ungroupedPlans,
} from './stored-groups';
import { suggestGroups } from './suggest-groups';

const NO_AI =
  'No AI is involved: these plans have the same name once intervals, currencies and prices are taken out. Nothing was saved';

@Injectable()
export class PlanGroups {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  list(workspaceId: string, query: PageQuery): Promise<{ result: Page<PlanGroupView> }> {
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const { rows: groups, count } = await tx.page<PlanGroup>(
        { select: GROUP_COLUMNS, from: 'plan_groups', orderBy: 'lower(name), id' },
        query,
      );
      return { result: pageOf(groups.map(await groupViewer(tx, groups)), count, query) };
    });
  }

  get(workspaceId: string, id: string): Promise<PlanGroupView> {
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const group = await groupWithId(tx, id);
      return (await groupViewer(tx, [group]))(group);
    });
  }

  create(workspaceId: string, { name, plans }: NewPlanGroup): Promise<PlanGroupWritten> {
    return this.write(workspaceId, async (tx, now) => {
      const id = randomUUID();
      await existingPlans(tx, plans);
      await saveGroup(tx, { id, name, plan_ids: plans }, now);
      return { success: true, id };
    });
  }

  update(workspaceId: string, id: string, { name, plans }: PlanGroupChange): Promise<PlanGroupWritten> {
    return this.write(workspaceId, async (tx, now) => {
      const group = await groupWithId(tx, id);
      // A member that has since been deleted may stay: a new import of its source brings it back.
      const members = new Set(group.plan_ids);
      await existingPlans(tx, plans?.filter((plan) => !members.has(plan)) ?? []);
      await saveGroup(tx, { id, name: name ?? group.name, plan_ids: plans ?? group.plan_ids }, now);
      return { success: true, id };
    });
  }

  async delete(workspaceId: string, id: string): Promise<PlanGroupWritten> {
    await this.write(workspaceId, (tx, now) => deleteGroups(tx, [id], now));
    return { success: true, id };
  }

  async deleteMultiple(workspaceId: string, { ids }: PlanGroupIds): Promise<PlanGroupsDeleted> {
    await this.write(workspaceId, (tx, now) => deleteGroups(tx, ids, now));
    return { success: true, ids };
  }

  merge(workspaceId: string, { source, target }: PlanGroupMerge): Promise<PlanGroupWritten> {
    if (source.includes(target)) throw invalidRequest('source and target must be different groups');
    return this.write(workspaceId, async (tx, now) => {
      const kept = await groupWithId(tx, target);
      const all = [kept, ...(await deleteGroups(tx, source, now))];
      await saveGroup(tx, { ...kept, plan_ids: [...new Set(all.flatMap(({ plan_ids }) => plan_ids))] }, now);
      return { success: true, id: target };
    });
  }

  async suggest(workspaceId: string, { plans: ids }: PlansToGroup): Promise<PlanGroupSuggestions> {
    const plans = await this.database.inSnapshot(workspaceId, (tx) =>
      ids ? existingPlans(tx, ids) : ungroupedPlans(tx),
    );
    const result = suggestGroups(plans).map((group) => ({
      ...group,
      plan_ids: group.plans.map(({ id }) => id),
    }));
    return { success: true, method: 'name_similarity', message: NO_AI, result };
  }

  /** Changes take turns, so that a merge cannot lose another's plans. */
  private async write<Result>(
    workspaceId: string,
    change: (tx: WorkspaceTransaction, now: number) => Promise<Result>,
  ): Promise<Result> {
    const now = await this.clock.now();
    return this.database.inTurn(workspaceId, 'plan groups', (tx) => change(tx, now));
  }
}
