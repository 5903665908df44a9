import {
  AnyObject,
  Choice,
  Field,
  Instant,
  Nested,
  NULLABLE,
  PageQuery,
  requestTypes,
  Text,
} from '#platform/http';
import { fieldTypes } from '#domain/records';

export class ActivityQuery extends PageQuery {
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

export class ActivityEntry {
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
