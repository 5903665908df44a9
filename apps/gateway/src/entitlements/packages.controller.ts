import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import type { PackageValue } from '#domain/allowances';
import { Database } from '#platform/database';
import { allPackages, deletePackage, Metering, packageWithCode, savePackage } from '#platform/entitlements';
import {
  Answers,
  conflict,
  Done,
  done,
  Field,
  PageOf,
  PageQuery,
  pageWithin,
  REQUIRED,
  requestTypes,
  ResultOf,
} from '#platform/http';
import { isQuotaPackage } from '#platform/quotas';
import { type FieldType, fieldTypes } from '#domain/records';
import { MAX_QUANTITY } from './holder.dto';

const limit = fieldTypes.wholeNumber(0, MAX_QUANTITY, ', true, false or null');

const packageValue: FieldType<PackageValue | false> = {
  schema: { oneOf: [{ ...limit.schema, nullable: true }, { type: 'boolean' }] },
  read(value) {
    if (value === null || value === -1 || value === 'unlimited') return null;
    return typeof value === 'boolean' ? value : limit.read(value);
  },
};

class PackageChange {
  @Field(fieldTypes.label, 'For people; the code by default') name?: string;
  @Field(fieldTypes.flag, 'A holder has one base package at a time; the others stack. False by default')
  is_base_package?: boolean;
  @Field(
    requestTypes.mapOf(packageValue, 500),
    'By feature: a limit, null for none, true for a boolean, or false to leave it out',
  )
  features?: Map<string, PackageValue | false>;
}

class PackageFields extends PackageChange {
  @Field(requestTypes.code, 'Such as pro', REQUIRED) code!: string;
}

const setsQuotas = (caller: Caller, code: string): boolean =>
  caller.isInOperatorWorkspace && isQuotaPackage(code);
const reserved = (code: string): Error =>
  conflict(`${code} sets workspaces' quotas, and must stay a base package`);

@ApiTags('Entitlements')
@Controller('api/entitlements/packages')
export class PackagesController {
  constructor(
    private readonly database: Database,
    private readonly metering: Metering,
  ) {}

  @Get()
  @Action('entitlements.read')
  @Answers('List packages', ResultOf(PageOf(PackageFields)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: PageQuery) {
    return {
      result: pageWithin(await this.database.inWorkspace(workspaceId, (tx) => allPackages(tx)), query),
    };
  }

  @Get(':code')
  @Action('entitlements.read')
  @Answers('Get a package', PackageFields)
  get(@WorkspaceId() workspaceId: string, @Param('code') code: string) {
    return this.database.inWorkspace(workspaceId, (tx) => packageWithCode(tx, code));
  }

  @Post()
  @Action('entitlements.define')
  @Answers('Create or replace a package', PackageFields, 201)
  save(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Body() { features, ...fields }: PackageFields,
  ) {
    // Replacing one of these would lift every quota that the body does not name.
    if (setsQuotas(caller, fields.code))
      return this.update(workspaceId, caller, fields.code, { ...fields, features });
    return this.metering.change(workspaceId, caller.actor.id, (change) =>
      savePackage(change, { name: fields.code, is_base_package: false, ...fields }, features ?? []),
    );
  }

  @Put(':code')
  @Action('entitlements.define')
  @Answers('Change some fields or features of a package, for all who have it', PackageFields)
  update(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Param('code') code: string,
    @Body() { features, ...fields }: PackageChange,
  ) {
    if (setsQuotas(caller, code) && fields.is_base_package === false) throw reserved(code);
    return this.metering.change(workspaceId, caller.actor.id, async (change) => {
      const before = await packageWithCode(change.tx, code);
      return savePackage(change, { ...before, ...fields }, [
        ...Object.entries(before.features),
        ...(features ?? []),
      ]);
    });
  }

  @Delete(':code')
  @Action('entitlements.define')
  @Answers('Delete a package that nobody has', Done)
  async delete(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Param('code') code: string) {
    if (setsQuotas(caller, code)) throw reserved(code);
    await this.metering.change(workspaceId, caller.actor.id, (change) => deletePackage(change, code));
    return done('The package is deleted');
  }
}
