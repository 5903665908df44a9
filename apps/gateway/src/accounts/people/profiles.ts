import { Injectable } from '@nestjs/common';
import { type Caller, Workspaces } from '#platform/access';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { forbidden } from '#platform/http';
import { People, type Person } from './people';
import type { ProfileAccount, ProfileChange, ProfileView } from './profile.dto';

type ProfileOwner = Pick<Person, 'profile'> & Partial<Person>;

/** A key has a profile of its own, so that it gives no hold on the person who made it. */
@Injectable()
export class Profiles {
  constructor(
    private readonly database: Database,
    private readonly people: People,
    private readonly workspaces: Workspaces,
  ) {}

  async get(caller: Caller): Promise<ProfileView> {
    const owner = await this.whereStored(caller, (tx, table) =>
      tx.row<ProfileOwner>(`SELECT * FROM ${table} WHERE id = $1`, [caller.actor.id]),
    );
    const { actor, workspaceId, role, permissions } = caller;
    return {
      id: actor.id,
      email: owner?.email ?? null,
      ...{ first_name: null, last_name: null, locale: null, timezone: null, ...owner?.profile },
      picture: null,
      provider: actor.type === 'key' ? 'api_key' : 'credentials',
      verified: owner?.is_verified ?? false,
      accounts: await this.accountsOf(caller),
      workspace_id: workspaceId,
      role,
      permissions: [...permissions].sort(),
    };
  }

  async change(caller: Caller, change: ProfileChange): Promise<ProfileView> {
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
