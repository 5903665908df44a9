import { Body, Controller, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Answers, ReadQuery } from '#platform/http';
import { QueryRunner } from './query-runner';
import { QueryAnswer, Statement } from './query.dto';

@ApiTags('Reports')
@Controller('query')
export class QueryController {
  constructor(private readonly queries: QueryRunner) {}

  @Post()
  @Action('queries.run')
  @Answers('Run one read-only SELECT over the reporting views', QueryAnswer)
  run(
    // Declared so that it is validated: a misspelt `consistent` must not give a stale answer.
    @Query() _: ReadQuery,
    @WorkspaceId() workspaceId: string,
    @Who() { permissions }: Caller,
    @Body() { sql }: Statement,
  ): Promise<QueryAnswer> {
    return this.queries.run(workspaceId, permissions, sql);
  }
}
