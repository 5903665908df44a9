import { Controller, Get, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Choice, Count, NULLABLE, type Page, PageOf, PageQuery, ResultOf, Text } from '#platform/http';
import { SET_ASIDE_KINDS, type SetAsideItem } from '#platform/read-models';
import { SetAsideItems } from './set-aside';

class SetAside implements SetAsideItem {
  @Choice(
    SET_ASIDE_KINDS,
    'A customer who cannot be folded, or a log entry or Kafka message that cannot be read',
  )
  kind!: SetAsideItem['kind'];
  @Text('Why') reason!: string;
  @Text("The customer's id", NULLABLE) customer_id!: string | null;
  @Text("The id of the customer's data source", NULLABLE) data_source!: string | null;
  @Count('The shard of the log', NULLABLE) shard!: number | null;
  @Count("The entry's position in the shard", NULLABLE) position!: number | null;
  @Text("The type of the entry's events", NULLABLE) type!: string | null;
  @Count('How many events the entry holds', NULLABLE) event_count!: number | null;
}

@ApiTags('Operations')
@Controller('set-aside')
export class SetAsideController {
  constructor(private readonly items: SetAsideItems) {}

  @Get()
  @Action('reports.read')
  @ApiOperation({ summary: 'What could not be applied to the reports, and why' })
  @ApiOkResponse({ type: ResultOf(PageOf(SetAside)) })
  list(@WorkspaceId() workspaceId: string, @Query() query: PageQuery): Promise<{ result: Page<SetAside> }> {
    return this.items.list(workspaceId, query);
  }
}
