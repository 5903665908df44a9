import { Injectable } from '@nestjs/common';
import type { Caller } from '#platform/access';
import { Clock } from '#platform/clock';
import { Database, prepareSelect, refuseSideEffects, runSelect, SelectRefused } from '#platform/database';
import { ApiError } from '#platform/http';
import { projectedSettings } from '#platform/read-models';
import { workspaceState } from '../engine/workspace-state';
import { QUERY_LIMITS, type QueryAnswer } from './query.dto';
import { viewsFor } from './views';

@Injectable()
export class QueryRunner {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  async run(workspaceId: string, permissions: Caller['permissions'], sql: string): Promise<QueryAnswer> {
    const now = await this.clock.now();
    return this.database.inScratch(workspaceId, async (tx) => {
      const [{ timezone }, { warnings }] = [await projectedSettings(tx), await workspaceState(tx)];
      const views = viewsFor(permissions, { workspaceId, now, timezone });
      try {
        await prepareSelect(tx, views, sql, QUERY_LIMITS);
        await refuseSideEffects(tx);
        const answer = await runSelect(tx, QUERY_LIMITS);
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
