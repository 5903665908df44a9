import { Body, Controller, Delete, Get, HttpCode, Param, Post, Put, Query } from '@nestjs/common';
import { ApiBody, ApiOkResponse, ApiOperation, ApiQuery, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { type Page, PageOf, PageQuery, ReadQuery, ResultOf } from '#platform/http';
import { PlanGroups } from './plan-groups';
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

@ApiTags('Plan groups')
@Controller('data/plan-groups')
export class PlanGroupsController {
  constructor(private readonly groups: PlanGroups) {}

  @Get()
  @Action('plan_groups.read')
  @ApiOperation({ summary: 'List plan groups, by name' })
  @ApiOkResponse({ type: ResultOf(PageOf(PlanGroupView)) })
  list(
    @WorkspaceId() workspaceId: string,
    @Query() query: PageQuery,
  ): Promise<{ result: Page<PlanGroupView> }> {
    return this.groups.list(workspaceId, query);
  }

  @Get(':id')
  @Action('plan_groups.read')
  @ApiOperation({ summary: 'Get one plan group' })
  @ApiQuery({ type: ReadQuery })
  @ApiOkResponse({ type: PlanGroupView })
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<PlanGroupView> {
    return this.groups.get(workspaceId, id);
  }

  @Post()
  @Action('plan_groups.write')
  @HttpCode(200)
  @ApiOperation({ summary: 'Create a plan group, whose id then works in the `plan` filter' })
  @ApiOkResponse({ type: PlanGroupWritten })
  create(@WorkspaceId() workspaceId: string, @Body() group: NewPlanGroup): Promise<PlanGroupWritten> {
    return this.groups.create(workspaceId, group);
  }

  @Put(':id')
  @Action('plan_groups.write')
  @ApiOperation({ summary: 'Rename a plan group, or replace its plans' })
  @ApiOkResponse({ type: PlanGroupWritten })
  update(
    @WorkspaceId() workspaceId: string,
    @Param('id') id: string,
    @Body() change: PlanGroupChange,
  ): Promise<PlanGroupWritten> {
    return this.groups.update(workspaceId, id, change);
  }

  @Delete(':id')
  @Action('plan_groups.write')
  @ApiOperation({ summary: 'Delete a plan group, but not its plans' })
  @ApiOkResponse({ type: PlanGroupWritten })
  delete(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<PlanGroupWritten> {
    return this.groups.delete(workspaceId, id);
  }

  @Post('delete-multiple')
  @Action('plan_groups.write')
  @HttpCode(200)
  @ApiOperation({ summary: 'Delete several plan groups, or none if one does not exist' })
  @ApiOkResponse({ type: PlanGroupsDeleted })
  deleteMultiple(@WorkspaceId() workspaceId: string, @Body() body: PlanGroupIds): Promise<PlanGroupsDeleted> {
    return this.groups.deleteMultiple(workspaceId, body);
  }

  @Post('merge')
  @Action('plan_groups.write')
  @HttpCode(200)
  @ApiOperation({ summary: 'Move the plans of `source` into `target`, and delete `source`' })
  @ApiOkResponse({ type: PlanGroupWritten })
  merge(@WorkspaceId() workspaceId: string, @Body() body: PlanGroupMerge): Promise<PlanGroupWritten> {
    return this.groups.merge(workspaceId, body);
  }

  @Post('ai-suggest')
  @Action('plan_groups.write', { isLogged: false })
  @HttpCode(200)
  @ApiOperation({ summary: 'Propose groups of plans with similar names. Despite the address, it uses no AI' })
  @ApiBody({ type: PlansToGroup, required: false })
  @ApiOkResponse({ type: PlanGroupSuggestions })
  suggest(@WorkspaceId() workspaceId: string, @Body() body: PlansToGroup): Promise<PlanGroupSuggestions> {
    return this.groups.suggest(workspaceId, body);
  }
}
