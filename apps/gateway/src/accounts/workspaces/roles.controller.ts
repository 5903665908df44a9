import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Answers, Done, done, PageOf, PageQuery, ResultOf } from '#platform/http';
import { permissionCatalogue } from './permission-catalogue';
import { NewRole, PermissionView, RoleChange, RoleView } from './roles.dto';
import { Roles } from './roles.service';

@ApiTags('Account')
@Controller('account')
export class RolesController {
  constructor(private readonly roles: Roles) {}

  @Get('permissions')
  @Action('profile.read')
  @Answers(
    'The catalogue of permissions. Each route names its own under `x-action`',
    ResultOf(PageOf(PermissionView)),
  )
  permissions(@Who() caller: Caller, @Query() query: PageQuery) {
    return { result: permissionCatalogue(caller, query) };
  }

  @Get('roles')
  @Action('team.read')
  @Answers('List the built-in and the custom roles', ResultOf(PageOf(RoleView)))
  async list(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Query() query: PageQuery) {
    return { result: await this.roles.list(workspaceId, caller, query) };
  }

  @Post('roles')
  @Action('roles.write')
  @Answers('Define a role', RoleView, 201)
  create(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Body() role: NewRole,
  ): Promise<RoleView> {
    return this.roles.create(workspaceId, caller, role);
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
    return this.roles.update(workspaceId, caller, name, change);
  }

  @Delete('roles/:name')
  @Action('roles.write')
  @Answers('Delete a custom role that nobody holds', Done)
  async delete(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Param('name') name: string,
  ): Promise<Done> {
    await this.roles.delete(workspaceId, caller, name);
    return done('The role is deleted');
  }
}
