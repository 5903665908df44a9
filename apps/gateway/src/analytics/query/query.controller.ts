import { Body, Controller, Post, Query } from '@nestjs/common';
import { ApiProperty, ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Clock } from '#platform/clock';
import { Database, prepareSelect, refuseSideEffects, runSelect, SelectRefused } from '#platform/database';
import { Answers, ApiError, Field, Flag, Nested, ReadQuery, REQUIRED, Text, Warnings } from '#platform/http';
import { projectedSettings } from '#platform/read-models';
import { fieldTypes } from '#domain/records';
import { workspaceState } from '../engine/workspace-state';
import { VIEWS, viewsFor } from './views';

const LIMITS = { rows: 1_000, bytes: 2 ** 20, milliseconds: 5_000 };
const MAX_SQL_LENGTH = 20_000;

const GUIDE = [
  `One PostgreSQL SELECT, for at most ${LIMITS.rows} rows and ${LIMITS.milliseconds / 1000} s. Amounts are whole minor units of their row's currency, and are not converted: group by currency. The views:`,
  ...Object.entries(VIEWS).map(([name, { description }]) => `- ${name}: ${description}`),
].join('\n');

class Statement {
  @Field(fieldTypes.text(MAX_SQL_LENGTH), GUIDE, REQUIRED) sql!: string;
}

class QueryColumn {
  @Text('Its name') name!: string;
  @Text('Its SQL type') type!: string;
}

class QueryAnswer {
  @Nested([QueryColumn]) columns!: QueryColumn[];
  @ApiProperty({ type: 'array', items: { type: 'object', additionalProperties: true } }) rows!: object[];
  @Flag('There are more rows than these') truncated!: boolean;
  @Warnings() warnings!: string[];
}

@ApiTags('Reports')
@Controller('query')
export class QueryController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  @Post()
  @Action('queries.run')
  @Answers('Run one read-only SELECT over the reporting views', QueryAnswer)
  async run(
    // Declared so that it is validated: a misspelt `consistent` must not give a stale answer.
    @Query() _: ReadQuery,
    @WorkspaceId() workspaceId: string,
    @Who() { permissions }: Caller,
    @Body() { sql }: Statement,
  ): Promise<QueryAnswer> {
    const now = await this.clock.now();
    return this.database.inScratch(workspaceId, async (tx) => {
      const [{ timezone }, { warnings }] = [await projectedSettings(tx), await workspaceState(tx)];
      const views = viewsFor(permissions, { workspaceId, now, timezone });
      try {
        await prepareSelect(tx, views, sql, LIMITS);
        await refuseSideEffects(tx);
        const answer = await runSelect(tx, LIMITS);
        if (answer.truncated) warnings.push(`Only the first ${answer.rows.length} rows are given`);
        return { ...answer, warnings };
      } catch (error) {
        if (!(error instanceof SelectRefused)) throw error;
        throw new ApiError(
          400,
          'invalid_query',
          `${error.message}. A query is one SELECT over: ${Object.keys(views).join(', ')}`,
        );
      }
    });
  }
}
