import { Choice, Field, Flag, Nested, NULLABLE, requestTypes, Text, Texts } from '#platform/http';
import { fieldTypes, quoted, Refusal } from '#domain/records';
import type { Profile } from './people';

const { orNull, refined } = requestTypes;

const locale = refined(fieldTypes.text(35), (tag) => {
  try {
    return new Intl.Locale(tag).toString();
  } catch {
    return new Refusal(`must be a language tag such as en or pt-BR, not ${quoted(tag)}`);
  }
});

export class ProfileChange implements Profile {
  @Field(orNull(fieldTypes.identifier), 'Your first name') first_name?: string | null;
  @Field(orNull(fieldTypes.identifier), 'Your last name') last_name?: string | null;
  @Field(orNull(locale), 'A language tag') locale?: string | null;
  @Field(orNull(fieldTypes.timezone), "Yours; reports follow the workspace's") timezone?: string | null;
}

export class ProfileAccount {
  @Text('What X-Workspace-ID takes') id!: string;
  @Text("The workspace's name") name!: string;
  @Text('Your role there', NULLABLE) role!: string | null;
}

export class ProfileView extends ProfileChange {
  @Text("The person's or the key's id") id!: string;
  @Text('Null for a key', NULLABLE) email!: string | null;
  @Text('Always null', NULLABLE) picture!: null;
  @Choice(['credentials', 'api_key'], 'How the caller signed in') provider!: string;
  @Flag('Whether a link mailed to the address has been followed') verified!: boolean;
  @Nested([ProfileAccount], 'The workspaces that you belong to') accounts!: ProfileAccount[];
  @Text('The workspace that this request acts in', NULLABLE) workspace_id!: string | null;
  @Text('Your role in it', NULLABLE) role!: string | null;
  @Texts('What you may do in it') permissions!: string[];
}
