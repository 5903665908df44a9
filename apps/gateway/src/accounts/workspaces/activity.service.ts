import { Injectable } from '@nestjs/common';
import { allOf, Database, Parameters } from '#platform/database';
import { type Page, pageOf } from '#platform/http';
import type { ActivityEntry, ActivityQuery } from './activity.dto';

/** The fields that are also filters, and how each is stored. */
const EXPRESSIONS = {
  action: 'action',
  resource_type: `split_part(action, '.', 1)`,
  resource_id: 'resource_id',
  actor_id: 'actor_id',
  user_id: `CASE actor_type WHEN 'person' THEN actor_id END`,
  api_key_id: `CASE actor_type WHEN 'key' THEN actor_id END`,
};
const FILTERS = Object.keys(EXPRESSIONS) as (keyof typeof EXPRESSIONS)[];

const COLUMNS = `id, created_at, ${FILTERS.map((name) => `${EXPRESSIONS[name]} AS ${name}`).join(', ')},
  json_build_object('type', actor_type, 'id', actor_id, 'name', actor_name) AS actor,
  method, route, ip_address, user_agent, metadata`;

/** Reads the activity log, which `ActivityLog` writes. */
@Injectable()
export class Activity {
  constructor(private readonly database: Database) {}

  list(workspaceId: string, query: ActivityQuery): Promise<Page<ActivityEntry>> {
    const parameters = new Parameters();
    const from = `activity WHERE ${allOf([
      ...FILTERS.map((name) => query[name] && `${EXPRESSIONS[name]} = ${parameters.add(query[name])}`),
      query.since && `created_at >= ${parameters.add(query.since)}`,
      query.until && `created_at < ${parameters.add(query.until)}`,
    ])}`;
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const { rows, count } = await tx.page<ActivityEntry>(
        { select: COLUMNS, from, orderBy: 'written_at DESC, id DESC', parameters: parameters.values },
        query,
      );
      return pageOf(rows, count, query);
    });
  }
}
