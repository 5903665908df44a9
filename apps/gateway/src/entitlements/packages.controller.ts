import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Answers, Done, done, PageOf, PageQuery, ResultOf } from '#platform/http';
import { PackageChange, PackageFields } from './packages.dto';
import { Packages } from './packages.service';

@ApiTags('Entitlements')
@Controller('api/entitlements/packages')
export class PackagesController {
  constructor(private readonly packages: Packages) {}

  @Get()
  @Action('entitlements.read')
  @Answers('List packages', ResultOf(PageOf(PackageFields)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: PageQuery) {
    return { result: await this.packages.list(workspaceId, query) };
  }

  @Get(':code')
  @Action('entitlements.read')
  @Answers('Get a package', PackageFields)
  get(@WorkspaceId() workspaceId: string, @Param('code') code: string) {
    return this.packages.get(workspaceId, code);
  }

  @Post()
  @Action('entitlements.define')
  @Answers('Create or replace a package', PackageFields, 201)
  save(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Body() body: PackageFields) {
    return this.packages.save(workspaceId, caller, body);
  }

  @Put(':code')
  @Action('entitlements.define')
  @Answers('Change some fields or features of a package, for all who have it', PackageFields)
  update(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Param('code') code: string,
    @Body() body: PackageChange,
  ) {
    return this.packages.update(workspaceId, caller, code, body);
  }

  @Delete(':code')
  @Action('entitlements.define')
  @Answers('Delete a package that nobody has', Done)
  async delete(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Param('code') code: string) {
    await this.packages.delete(workspaceId, caller, code);
    return done('The package is deleted');
  }
}
