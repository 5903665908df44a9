import { Controller, Get, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { type Page, PageOf, PageQuery, ResultOf } from '#platform/http';
import { Plans } from './plans';
import { PlanView } from './plans.dto';

@ApiTags('Reports')
@Controller('plans')
export class PlansController {
  constructor(private readonly plans: Plans) {}

  @Get()
  @Action('plans.read')
  @ApiOperation({ summary: 'The plans of all data sources, by name' })
  @ApiOkResponse({ type: ResultOf(PageOf(PlanView)) })
  list(@WorkspaceId() workspaceId: string, @Query() query: PageQuery): Promise<{ result: Page<PlanView> }> {
    return this.plans.list(workspaceId, query);
  }
}
