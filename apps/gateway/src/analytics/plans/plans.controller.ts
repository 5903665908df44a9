import { Controller, Get, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { INTERVALS } from '#domain/calendar';
import { Database } from '#platform/database';
import {
  Choice,
  Count,
  Nested,
  NULLABLE,
  type Page,
  pageOf,
  PageOf,
  PageQuery,
  ResultOf,
  Text,
} from '#platform/http';

class GroupName {
  @Text("The group's id") id!: string;
  @Text('Its name') name!: string;
}

class PlanView {
  @Text("The plan's id in its data source") id!: string;
  @Text("The data source's id") data_source!: string;
  @Text('As imported') name!: string;
  @Text('As imported', NULLABLE) product_name!: string | null;
  @Choice(INTERVALS, 'The billing interval') billing_freq!: string;
  @Count('How many intervals one charge covers') billing_freq_count!: number;
  @Text('As imported') currency!: string;
  @Nested([GroupName], 'The plan groups that hold it') groups!: GroupName[];
}

@ApiTags('Reports')
@Controller('plans')
export class PlansController {
  constructor(private readonly database: Database) {}

  @Get()
  @Action('plans.read')
  @ApiOperation({ summary: 'The plans of all data sources, by name' })
  @ApiOkResponse({ type: ResultOf(PageOf(PlanView)) })
  list(@WorkspaceId() workspaceId: string, @Query() query: PageQuery): Promise<{ result: Page<PlanView> }> {
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const { rows, count } = await tx.page<PlanView>(
        {
          select: `id, source_id AS data_source, name, product_name, billing_freq, billing_freq_count, currency,
                (SELECT coalesce(json_agg(json_build_object('id', id, 'name', name) ORDER BY lower(name), id), '[]')
                 FROM plan_groups WHERE report_plans.id = ANY (plan_ids)) AS groups`,
          from: 'report_plans',
          orderBy: 'lower(name), id, source_id',
        },
        query,
      );
      return { result: pageOf(rows, count, query) };
    });
  }
}
