import { Injectable } from '@nestjs/common';
import type { Caller } from '#platform/access';
import { Database } from '#platform/database';
import {
  allPackages,
  deletePackage,
  Metering,
  type Package,
  packageWithCode,
  savePackage,
} from '#platform/entitlements';
import { conflict, type Page, type PageQuery, pageWithin } from '#platform/http';
import { isQuotaPackage } from '#platform/quotas';
import type { PackageChange, PackageFields } from './packages.dto';

const setsQuotas = (caller: Caller, code: string): boolean =>
  caller.isInOperatorWorkspace && isQuotaPackage(code);
const reserved = (code: string): Error =>
  conflict(`${code} sets workspaces' quotas, and must stay a base package`);

@Injectable()
export class Packages {
  constructor(
    private readonly database: Database,
    private readonly metering: Metering,
  ) {}

  async list(workspaceId: string, query: PageQuery): Promise<Page<Package>> {
    return pageWithin(await this.database.inWorkspace(workspaceId, (tx) => allPackages(tx)), query);
  }

  get(workspaceId: string, code: string): Promise<Package> {
    return this.database.inWorkspace(workspaceId, (tx) => packageWithCode(tx, code));
  }

  save(workspaceId: string, caller: Caller, { features, ...fields }: PackageFields): Promise<Package> {
    // Replacing one of these would lift every quota that the body does not name.
    if (setsQuotas(caller, fields.code))
      return this.update(workspaceId, caller, fields.code, { ...fields, features });
    return this.metering.change(workspaceId, caller.actor.id, (change) =>
      savePackage(change, { name: fields.code, is_base_package: false, ...fields }, features ?? []),
    );
  }

  update(
    workspaceId: string,
    caller: Caller,
    code: string,
    { features, ...fields }: PackageChange,
  ): Promise<Package> {
    if (setsQuotas(caller, code) && fields.is_base_package === false) throw reserved(code);
    return this.metering.change(workspaceId, caller.actor.id, async (change) => {
      const before = await packageWithCode(change.tx, code);
      return savePackage(change, { ...before, ...fields }, [
        ...Object.entries(before.features),
        ...(features ?? []),
      ]);
    });
  }

  async delete(workspaceId: string, caller: Caller, code: string): Promise<void> {
    if (setsQuotas(caller, code)) throw reserved(code);
    await this.metering.change(workspaceId, caller.actor.id, (change) => deletePackage(change, code));
  }
}
