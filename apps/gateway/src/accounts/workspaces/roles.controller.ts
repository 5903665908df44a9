import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  Action,
  ACTION_NAMES,
  ACTIONS,
  BUILT_IN_ROLES,
  builtInActions,
  type Caller,
  isBuiltInRole,
  permissionsOf,
  Who,
  WorkspaceId,
} from '#platform/access';
import { Database, type WorkspaceTransaction } from '#platform/database';
import {
  Answers,
  conflict,
  Done,
  done,
  Field,
  Flag,
  notFound,
  NULLABLE,
  PageOf,
  PageQuery,
  pageWithin,
  REQUIRED,
  requestTypes,
  ResultOf,
  Text,
  Texts,
} from '#platform/http';
import { fieldTypes, quoted } from '#domain/records';
import { actionList, changeAccess, requireToHoldAll, roleName } from './granting';

const MAX_ROLES = 200;
const ACTIONS_FIELD = 'Actions, or patterns such as `reports.*`';

class RoleDescription {
  @Field(requestTypes.orNull(fieldTypes.text()), 'For people') description?: string | null;
}

class RoleChange extends RoleDescription {
  @Field(actionList, ACTIONS_FIELD) permissions?: string[];
}

class NewRole extends RoleDescription {
  @Field(roleName, 'What `role` takes on a member or a key', REQUIRED) name!: string;
  @Field(actionList, ACTIONS_FIELD, REQUIRED) permissions!: string[];
}

class RoleView {
  @Text('The same as `name`') id!: string;
  @Text("The role's name") name!: string;
  @Text('For people', NULLABLE) description!: string | null;
  @Texts(ACTIONS_FIELD) permissions!: string[];
  @Flag('Built-in roles cannot be changed') built_in!: boolean;
}

class PermissionView {
  @Text("The action's name") name!: string;
  @Text('What it allows') description!: string;
  @Text('Its heading on a screen') group!: string;
  @Flag('Whether a screen should ask before doing it') dangerous!: boolean;
  @Texts('The built-in roles that hold it') roles!: string[];
}

type Role = Pick<RoleView, 'name' | 'description' | 'permissions'>;

@ApiTags('Account')
@Controller('account')
export class RolesController {
  constructor(private readonly database: Database) {}

  @Get('permissions')
  @Action('profile.read')
  @Answers(
    'The catalogue of permissions. Each route names its own under `x-action`',
    ResultOf(PageOf(PermissionView)),
  )
  permissions(@Who() caller: Caller, @Query() query: PageQuery) {
    const views = ACTION_NAMES.flatMap((name): PermissionView[] => {
      const { description, group, dangerous, heldBy, operatorOnly } = ACTIONS[name];
      const roles = BUILT_IN_ROLES.slice(heldBy === 'personal' ? 0 : BUILT_IN_ROLES.indexOf(heldBy));
      return operatorOnly && !caller.isInOperatorWorkspace
        ? []
        : [{ name, description, group, dangerous, roles }];
    });
    return { result: pageWithin(views, query) };
  }

  @Get('roles')
  @Action('team.read')
  @Answers('List the built-in and the custom roles', ResultOf(PageOf(RoleView)))
  async list(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Query() query: PageQuery) {
    const builtIn = BUILT_IN_ROLES.map((name) => ({
      name,
      description: null,
      permissions: [...permissionsOf(builtInActions(name), {}, caller.isInOperatorWorkspace)],
    }));
    const custom = await this.database.inWorkspace(workspaceId, customRoles);
    return { result: pageWithin([...builtIn, ...custom].map(viewOf), query) };
  }

  @Post('roles')
  @Action('roles.write')
  @Answers('Define a role', RoleView, 201)
  create(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Body() role: NewRole,
  ): Promise<RoleView> {
    return changeAccess(this.database, workspaceId, async (tx) => {
      const others = await customRoles(tx);
      if (isBuiltInRole(role.name) || others.some(({ name }) => name === role.name))
        throw conflict(`There is already a role ${quoted(role.name)}`);
      if (others.length >= MAX_ROLES)
        throw conflict(`A workspace can have ${MAX_ROLES} custom roles at most`);
      return save(tx, caller, { description: null, ...role });
    });
  }

  @Put('roles/:name')
  @Action('roles.write')
  @Answers('Change a custom role, for all who hold it and at once', RoleView)
  update(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Param('name') name: string,
    @Body() change: RoleChange,
  ): Promise<RoleView> {
    return changeAccess(this.database, workspaceId, async (tx) =>
      save(tx, caller, { ...(await changeableRole(tx, caller, name)), ...change }),
    );
  }

  @Delete('roles/:name')
  @Action('roles.write')
  @Answers('Delete a custom role that nobody holds', Done)
  delete(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Param('name') name: string,
  ): Promise<Done> {
    return changeAccess(this.database, workspaceId, async (tx) => {
      await changeableRole(tx, caller, name);
      const holder = await tx.row<{ name: string }>(
        `SELECT email AS name FROM members WHERE role = $1
         UNION ALL SELECT name FROM api_keys WHERE role = $1 AND revoked_at IS NULL LIMIT 1`,
        [name],
      );
      if (holder) throw conflict(`The role is held by members or keys such as ${quoted(holder.name)}`);
      await tx.run('DELETE FROM roles WHERE name = $1', [name]);
      return done('The role is deleted');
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
