import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, ActorId, WorkspaceId } from '#platform/access';
import { Clock } from '#platform/clock';
import { allOf, Database, Parameters, type WorkspaceTransaction } from '#platform/database';
import {
  findHolder,
  grantPackage,
  grantWithId,
  Metering,
  type PackageGrant,
  renewGrant,
  setGrantStatus,
} from '#platform/entitlements';
import { Answers, pageOf, PageOf, ResultOf } from '#platform/http';
import { GrantsQuery, GrantView, grantView, NewGrant, Renewal, StatusChange, termsIn } from './grants.dto';
import { holderIn, optionalHolder } from './holder.dto';

@ApiTags('Entitlements')
@Controller('api/entitlements')
export class GrantsController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly metering: Metering,
  ) {}

  @Get()
  @Action('entitlements.read')
  @Answers('List granted packages, newest first', ResultOf(PageOf(GrantView)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: GrantsQuery) {
    const [holder, parameters, nowMs] = [optionalHolder(query), new Parameters(), await this.clock.now()];
    const from = `entitlement_grants LEFT JOIN entitlement_holders USING (workspace_id, holder) WHERE ${allOf(
      [
        holder !== null && `holder = ${parameters.add(holder)}`,
        query.package_code && `package_code = ${parameters.add(query.package_code)}`,
        query.external_id && `external_id = ${parameters.add(query.external_id)}`,
      ],
    )}`;
    const { rows, count } = await this.database.inSnapshot(workspaceId, (tx) =>
      tx.page<PackageGrant & { is_suspended: boolean | null }>(
        {
          select: 'entitlement_grants.*, is_suspended',
          from,
          orderBy: 'written_at DESC, id',
          parameters: parameters.values,
        },
        query,
      ),
    );
    return {
      result: pageOf(
        rows.map((row) => grantView(row, row.is_suspended ?? false, nowMs)),
        count,
        query,
      ),
    };
  }

  @Get(':id')
  @Action('entitlements.read')
  @Answers('Get a granted package', GrantView)
  async get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<GrantView> {
    const nowMs = await this.clock.now();
    return this.database.inSnapshot(workspaceId, async (tx) =>
      viewOf({ tx, nowMs }, await grantWithId(tx, id)),
    );
  }

  @Post()
  @Action('entitlements.grant')
  @Answers('Grant a package. A base package replaces the one before it', GrantView, 201)
  grant(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Body() body: NewGrant,
  ): Promise<GrantView> {
    const { package_code: packageCode, source = 'api', external_id: externalId, metadata } = body;
    const order = { holder: holderIn(body), packageCode, source, externalId, metadata, ...termsIn(body) };
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(change, await grantPackage(change, order)),
    );
  }

  @Post(':id/suspend')
  @Action('entitlements.revoke')
  @Answers('Suspend it', GrantView)
  suspend(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
    @Body() body: StatusChange,
  ) {
    return this.setStatus(workspaceId, actorId, id, 'suspended', body);
  }

  @Post(':id/unsuspend')
  @Action('entitlements.grant')
  @Answers('End its suspension', GrantView)
  unsuspend(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
    @Body() body: StatusChange,
  ) {
    return this.setStatus(workspaceId, actorId, id, 'active', body);
  }

  @Post(':id/cancel')
  @Action('entitlements.revoke')
  @Answers('End it for good', GrantView)
  cancel(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
    @Body() body: StatusChange,
  ) {
    return this.setStatus(workspaceId, actorId, id, 'cancelled', body);
  }

  @Post(':id/renew')
  @Action('entitlements.grant')
  @Answers('Move its expiry, also after it has expired', GrantView)
  renew(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
    @Body() body: Renewal,
  ) {
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(change, await renewGrant(change, await grantWithId(change.tx, id), termsIn(body))),
    );
  }

  private setStatus(
    workspaceId: string,
    actorId: string,
    id: string,
    status: PackageGrant['status'],
    { reason }: StatusChange,
  ) {
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(change, await setGrantStatus(change, await grantWithId(change.tx, id), status, reason)),
    );
  }
}

async function viewOf(
  { tx, nowMs }: { tx: WorkspaceTransaction; nowMs: number },
  grant: PackageGrant,
): Promise<GrantView> {
  return grantView(grant, (await findHolder(tx, grant.holder))?.is_suspended ?? false, nowMs);
}
