import type { ApiKey } from '#platform/access';
import {
  Choice,
  Field,
  Instant,
  NULLABLE,
  PageQuery,
  REQUIRED,
  requestTypes,
  Text,
  Texts,
} from '#platform/http';
import { fieldTypes } from '#domain/records';
import { actionList, roleName } from './granting';

export class KeysQuery extends PageQuery {
  @Field(fieldTypes.flag, 'False by default') include_revoked?: boolean;
}

export class KeyName {
  @Field(fieldTypes.label, 'What the key is for', REQUIRED) name!: string;
}

export class NewKey extends KeyName {
  @Field(
    roleName,
    'owner, admin, readonly or a custom role. By default admin if there are scopes, else readonly',
  )
  role?: string;
  @Field(
    requestTypes.orNull(actionList),
    'If any are given, the key holds only those of its role that are among them',
  )
  scopes?: string[] | null;
  @Field(requestTypes.orNull(requestTypes.instant), 'By default never, or when the key that makes it does')
  expires_at?: Date | null;
}

export class KeyView {
  @Text("The key's id") id!: string;
  @Text('What it is for') name!: string;
  @Text('Its first characters') masked_key!: string;
  @Text('Its role') role!: string;
  @Choice(['admin', 'readonly', 'custom'], 'Its role, with owner as admin') access_level!: string;
  @Texts('What narrows its role') scopes!: string[];
  @Text('The id of the person or key that made it', NULLABLE) created_by!: string | null;
  @Instant('When it was made') created_at!: Date;
  @Instant('To the minute', NULLABLE) last_used!: Date | null;
  @Instant('The same as `last_used`', NULLABLE) last_used_at!: Date | null;
  @Instant('When it stops working', NULLABLE) expires_at!: Date | null;
  @Instant('When it was revoked', NULLABLE) revoked_at!: Date | null;
}

export class KeyWithSecret extends KeyView {
  @Text('The key, shown this once') key!: string;
}

const ACCESS_LEVELS = new Map([
  ['owner', 'admin'],
  ['admin', 'admin'],
  ['readonly', 'readonly'],
]);

export function keyView({ workspace_id, key_hash, hint, ...key }: ApiKey): KeyView {
  const access_level = ACCESS_LEVELS.get(key.role) ?? 'custom';
  return { ...key, masked_key: `${hint}****`, access_level, last_used: key.last_used_at };
}
