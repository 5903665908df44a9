import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { allOf, Database, Parameters } from '#platform/database';
import {
  Answers,
  AnyObject,
  Choice,
  Field,
  Instant,
  Nested,
  NULLABLE,
  pageOf,
  PageOf,
  PageQuery,
  requestTypes,
  ResultOf,
  Text,
} from '#platform/http';
import { fieldTypes } from '#domain/records';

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

class ActivityQuery extends PageQuery {
  @Field(fieldTypes.identifier, 'Only this action, such as api_keys.create') action?: string;
  @Field(fieldTypes.identifier, 'Only this kind of resource, such as api_keys') resource_type?: string;
  @Field(fieldTypes.identifier, 'Only this resource') resource_id?: string;
  @Field(fieldTypes.identifier, 'Only this person or key') actor_id?: string;
  @Field(fieldTypes.identifier, 'Only this person') user_id?: string;
  @Field(fieldTypes.identifier, 'Only this key') api_key_id?: string;
  @Field(requestTypes.instant, 'From this time on') since?: Date;
  @Field(requestTypes.instant, 'Before this time') until?: Date;
}

class ActorView {
  @Choice(['person', 'key', 'customer'], 'A customer acts through the billing portal') type!: string;
  @Text('Their id') id!: string;
  @Text("A person's mail address, or a key's name at the time") name!: string;
}

class ActivityEntry {
  @Text("The entry's id") id!: string;
  @Instant('When it happened') created_at!: Date;
  @Text('A permission, or one of the `auth.` happenings') action!: string;
  @Text('What stands before the dot of `action`') resource_type!: string;
  @Text('What was changed. Null for many things at once', NULLABLE) resource_id!: string | null;
  @Nested(ActorView) actor!: ActorView;
  @Text("The actor's id") actor_id!: string;
  @Text('Set if the actor is a person', NULLABLE) user_id!: string | null;
  @Text('Set if the actor is a key', NULLABLE) api_key_id!: string | null;
  @Text("The request's method") method!: string;
  @Text("The request's route") route!: string;
  @Text('Where the request came from', NULLABLE) ip_address!: string | null;
  @Text('Its User-Agent', NULLABLE) user_agent!: string | null;
  @AnyObject("The names of the fields sent, any role or permissions, an import's counts") metadata!: object;
}

@ApiTags('Account')
@Controller('account/activity')
export class ActivityController {
  constructor(private readonly database: Database) {}

  @Get()
  @Action('activity.read')
  @Answers('Every change, export and sign-in, newest first', ResultOf(PageOf(ActivityEntry)))
  list(@WorkspaceId() workspaceId: string, @Query() query: ActivityQuery) {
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
      return { result: pageOf(rows, count, query) };
    });
  }
}
