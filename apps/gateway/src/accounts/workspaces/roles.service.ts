import { Injectable } from '@nestjs/common';
import { BUILT_IN_ROLES, builtInActions, type Caller, isBuiltInRole, permissionsOf } from '#platform/access';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { conflict, notFound, type Page, type PageQuery, pageWithin } from '#platform/http';
import { quoted } from '#domain/records';
import { changeAccess, requireToHoldAll } from './granting';
import type { NewRole, RoleChange, RoleView } from './roles.dto';

const MAX_ROLES = 200;

type Role = Pick<RoleView, 'name' | 'description' | 'permissions'>;

@Injectable()
export class Roles {
  constructor(private readonly database: Database) {}

  async list(workspaceId: string, caller: Caller, query: PageQuery): Promise<Page<RoleView>> {
    const builtIn = BUILT_IN_ROLES.map((name) => ({
      name,
      description: null,
      permissions: [...permissionsOf(builtInActions(name), {}, caller.isInOperatorWorkspace)],
    }));
    const custom = await this.database.inWorkspace(workspaceId, customRoles);
    return pageWithin([...builtIn, ...custom].map(viewOf), query);
  }

  create(workspaceId: string, caller: Caller, role: NewRole): Promise<RoleView> {
    return changeAccess(this.database, workspaceId, async (tx) => {
      const others = await customRoles(tx);
      if (isBuiltInRole(role.name) || others.some(({ name }) => name === role.name))
        throw conflict(`There is already a role ${quoted(role.name)}`);
      if (others.length >= MAX_ROLES)
        throw conflict(`A workspace can have ${MAX_ROLES} custom roles at most`);
      return save(tx, caller, { description: null, ...role });
    });
  }

  update(workspaceId: string, caller: Caller, name: string, change: RoleChange): Promise<RoleView> {
    return changeAccess(this.database, workspaceId, async (tx) =>
      save(tx, caller, { ...(await changeableRole(tx, caller, name)), ...change }),
    );
  }

  delete(workspaceId: string, caller: Caller, name: string): Promise<void> {
    return changeAccess(this.database, workspaceId, async (tx) => {
      await changeableRole(tx, caller, name);
      const holder = await tx.row<{ name: string }>(
        `SELECT email AS name FROM members WHERE role = $1
         UNION ALL SELECT name FROM api_keys WHERE role = $1 AND revoked_at IS NULL LIMIT 1`,
        [name],
      );
      if (holder) throw conflict(`The role is held by members or keys such as ${quoted(holder.name)}`);
      await tx.run('DELETE FROM roles WHERE name = $1', [name]);
    });
  }
}

function customRoles(tx: WorkspaceTransaction): Promise<Role[]> {
  return tx.rows<Role>('SELECT name, description, permissions FROM roles ORDER BY name');
}

async function changeableRole(tx: WorkspaceTransaction, caller: Caller, name: string): Promise<Role> {
  if (isBuiltInRole(name)) throw conflict(`The role ${name} is built in, and cannot be changed`);
  const role = (await customRoles(tx)).find((candidate) => candidate.name === name);
  if (!role) throw notFound(`There is no role ${quoted(name)}`);
  requireToHoldAll(caller, role.permissions, 'change this role');
  return role;
}

async function save(tx: WorkspaceTransaction, caller: Caller, role: Role): Promise<RoleView> {
  requireToHoldAll(caller, role.permissions, 'grant this');
  await tx.run(
    `INSERT INTO roles (workspace_id, name, description, permissions) VALUES ($1, $2, $3, $4)
     ON CONFLICT (workspace_id, name) DO UPDATE SET description = $3, permissions = $4`,
    [tx.workspaceId, role.name, role.description, role.permissions],
  );
  return viewOf(role);
}

function viewOf(role: Role): RoleView {
  return { id: role.name, ...role, built_in: isBuiltInRole(role.name) };
}
