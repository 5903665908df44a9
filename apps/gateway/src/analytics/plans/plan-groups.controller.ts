import { randomUUID } from 'node:crypto';
import { Body, Controller, Delete, Get, HttpCode, Param, Post, Put, Query } from '@nestjs/common';
import { ApiBody, ApiOkResponse, ApiOperation, ApiQuery, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { invalidRequest, type Page, pageOf, PageOf, PageQuery, ReadQuery, ResultOf } from '#platform/http';
import type { PlanGroup } from '../engine/selection/plan-catalog';
import {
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

@ApiTags('Plan groups')
@Controller('data/plan-groups')
export class PlanGroupsController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Action('plan_groups.read')
  @ApiOperation({ summary: 'List plan groups, by name' })
  @ApiOkResponse({ type: ResultOf(PageOf(PlanGroupView)) })
  list(
    @WorkspaceId() workspaceId: string,
    @Query() query: PageQuery,
  ): Promise<{ result: Page<PlanGroupView> }> {
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const { rows: groups, count } = await tx.page<PlanGroup>(
        { select: GROUP_COLUMNS, from: 'plan_groups', orderBy: 'lower(name), id' },
        query,
      );
      return { result: pageOf(groups.map(await groupViewer(tx, groups)), count, query) };
    });
  }

  @Get(':id')
  @Action('plan_groups.read')
  @ApiOperation({ summary: 'Get one plan group' })
  @ApiQuery({ type: ReadQuery })
  @ApiOkResponse({ type: PlanGroupView })
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<PlanGroupView> {
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const group = await groupWithId(tx, id);
      return (await groupViewer(tx, [group]))(group);
    });
  }

  @Post()
  @Action('plan_groups.write')
  @HttpCode(200)
  @ApiOperation({ summary: 'Create a plan group, whose id then works in the `plan` filter' })
  @ApiOkResponse({ type: PlanGroupWritten })
  create(
    @WorkspaceId() workspaceId: string,
    @Body() { name, plans }: NewPlanGroup,
  ): Promise<PlanGroupWritten> {
    return this.write(workspaceId, async (tx, now) => {
      const id = randomUUID();
      await existingPlans(tx, plans);
      await saveGroup(tx, { id, name, plan_ids: plans }, now);
      return { success: true, id };
    });
  }

  @Put(':id')
  @Action('plan_groups.write')
  @ApiOperation({ summary: 'Rename a plan group, or replace its plans' })
  @ApiOkResponse({ type: PlanGroupWritten })
  update(
    @WorkspaceId() workspaceId: string,
    @Param('id') id: string,
    @Body() { name, plans }: PlanGroupChange,
  ): Promise<PlanGroupWritten> {
    return this.write(workspaceId, async (tx, now) => {
      const group = await groupWithId(tx, id);
      // A member that has since been deleted may stay: a new import of its source brings it back.
      const members = new Set(group.plan_ids);
      await existingPlans(tx, plans?.filter((plan) => !members.has(plan)) ?? []);
      await saveGroup(tx, { id, name: name ?? group.name, plan_ids: plans ?? group.plan_ids }, now);
      return { success: true, id };
    });
  }

  @Delete(':id')
  @Action('plan_groups.write')
  @ApiOperation({ summary: 'Delete a plan group, but not its plans' })
  @ApiOkResponse({ type: PlanGroupWritten })
  async delete(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<PlanGroupWritten> {
    await this.write(workspaceId, (tx, now) => deleteGroups(tx, [id], now));
    return { success: true, id };
  }

  @Post('delete-multiple')
  @Action('plan_groups.write')
  @HttpCode(200)
  @ApiOperation({ summary: 'Delete several plan groups, or none if one does not exist' })
  @ApiOkResponse({ type: PlanGroupsDeleted })
  async deleteMultiple(
    @WorkspaceId() workspaceId: string,
    @Body() { ids }: PlanGroupIds,
  ): Promise<PlanGroupsDeleted> {
    await this.write(workspaceId, (tx, now) => deleteGroups(tx, ids, now));
    return { success: true, ids };
  }

  @Post('merge')
  @Action('plan_groups.write')
  @HttpCode(200)
  @ApiOperation({ summary: 'Move the plans of `source` into `target`, and delete `source`' })
  @ApiOkResponse({ type: PlanGroupWritten })
  merge(
    @WorkspaceId() workspaceId: string,
    @Body() { source, target }: PlanGroupMerge,
  ): Promise<PlanGroupWritten> {
    if (source.includes(target)) throw invalidRequest('source and target must be different groups');
    return this.write(workspaceId, async (tx, now) => {
      const kept = await groupWithId(tx, target);
      const all = [kept, ...(await deleteGroups(tx, source, now))];
      await saveGroup(tx, { ...kept, plan_ids: [...new Set(all.flatMap(({ plan_ids }) => plan_ids))] }, now);
      return { success: true, id: target };
    });
  }

  @Post('ai-suggest')
  @Action('plan_groups.write', { isLogged: false })
  @HttpCode(200)
  @ApiOperation({ summary: 'Propose groups of plans with similar names. Despite the address, it uses no AI' })
  @ApiBody({ type: PlansToGroup, required: false })
  @ApiOkResponse({ type: PlanGroupSuggestions })
  async suggest(
    @WorkspaceId() workspaceId: string,
    @Body() { plans: ids }: PlansToGroup,
  ): Promise<PlanGroupSuggestions> {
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
