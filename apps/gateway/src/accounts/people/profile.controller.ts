import { Body, Controller, Get, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, Workspaces } from '#platform/access';
import { Database, type WorkspaceTransaction } from '#platform/database';
import {
  Answers,
  Choice,
  Field,
  Flag,
  forbidden,
  Nested,
  NULLABLE,
  requestTypes,
  Text,
  Texts,
} from '#platform/http';
import { fieldTypes, quoted, Refusal } from '#domain/records';
import { People, type Person, type Profile } from './people';

const { orNull, refined } = requestTypes;

const locale = refined(fieldTypes.text(35), (tag) => {
  try {
    return new Intl.Locale(tag).toString();
  } catch {
    return new Refusal(`must be a language tag such as en or pt-BR, not ${quoted(tag)}`);
  }
});

class ProfileChange implements Profile {
  @Field(orNull(fieldTypes.identifier), 'Your first name') first_name?: string | null;
  @Field(orNull(fieldTypes.identifier), 'Your last name') last_name?: string | null;
  @Field(orNull(locale), 'A language tag') locale?: string | null;
  @Field(orNull(fieldTypes.timezone), "Yours; reports follow the workspace's") timezone?: string | null;
}

class ProfileAccount {
  @Text('What X-Workspace-ID takes') id!: string;
  @Text("The workspace's name") name!: string;
  @Text('Your role there', NULLABLE) role!: string | null;
}

class ProfileView extends ProfileChange {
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

type Holder = Pick<Person, 'profile'> & Partial<Person>;

/** A key has a profile of its own, so that it gives no hold on the person who made it. */
@ApiTags('Account')
@Controller('profile')
export class ProfileController {
  constructor(
    private readonly database: Database,
    private readonly people: People,
    private readonly workspaces: Workspaces,
  ) {}

  @Get()
  @Action('profile.read')
  @Answers('The caller, their workspaces and their permissions', ProfileView)
  async get(@Who() caller: Caller): Promise<ProfileView> {
    const holder = await this.whereStored(caller, (tx, table) =>
      tx.row<Holder>(`SELECT * FROM ${table} WHERE id = $1`, [caller.actor.id]),
    );
    const { actor, workspaceId, role, permissions } = caller;
    return {
      id: actor.id,
      email: holder?.email ?? null,
      ...{ first_name: null, last_name: null, locale: null, timezone: null, ...holder?.profile },
      picture: null,
      provider: actor.type === 'key' ? 'api_key' : 'credentials',
      verified: holder?.is_verified ?? false,
      accounts: await this.accountsOf(caller),
      workspace_id: workspaceId,
      role,
      permissions: [...permissions].sort(),
    };
  }

  @Put()
  @Action('profile.write')
  @Answers('Change some fields of your profile', ProfileView)
  async change(@Who() caller: Caller, @Body() change: ProfileChange): Promise<ProfileView> {
    if (caller.operatorReason !== null) throw forbidden('Change your profile in your own workspace');
    await this.whereStored(caller, (tx, table) =>
      tx.run(`UPDATE ${table} SET profile = profile || $2 WHERE id = $1`, [
        caller.actor.id,
        JSON.stringify(change),
      ]),
    );
    return this.get(caller);
  }

  private whereStored<Result>(
    { actor, workspaceId }: Caller,
    work: (tx: WorkspaceTransaction, table: string) => Promise<Result>,
  ): Promise<Result> {
    return actor.type === 'key' && workspaceId !== null
      ? this.database.inWorkspace(workspaceId, (tx) => work(tx, 'api_keys'))
      : this.people.transact((tx) => work(tx, 'people'));
  }

  private async accountsOf({ actor, workspaceId, role }: Caller): Promise<ProfileAccount[]> {
    const memberships =
      actor.type === 'key'
        ? [{ workspace_id: workspaceId, role }]
        : await this.workspaces.membershipsOf(actor.id);
    return this.database.asScheduler((tx) =>
      tx.rows<ProfileAccount>(
        'SELECT id, name, role FROM unnest($1::uuid[], $2::text[]) AS own (id, role) JOIN workspaces USING (id) ORDER BY name, id',
        [
          memberships.map(({ workspace_id }) => workspace_id),
          memberships.map((membership) => membership.role),
        ],
      ),
    );
  }
}
