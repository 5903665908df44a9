import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, ActorId, WorkspaceId } from '#platform/access';
import { Database } from '#platform/database';
import {
  blankHolder,
  endBoosts,
  findHolder,
  type Holder,
  type HolderRow,
  holderRow,
  liveGrants,
  Metering,
  partsOf,
  remember,
  saveHolder,
  setSuspended,
} from '#platform/entitlements';
import {
  Answers,
  conflict,
  Done,
  done,
  Field,
  Flag,
  Instant,
  invalidRequest,
  NULLABLE,
  pageOf,
  PageOf,
  PageQuery,
  REQUIRED,
  requestTypes,
  ResultOf,
  Text,
} from '#platform/http';
import { fieldTypes, Refusal } from '#domain/records';
import { dateOf } from './holder.dto';

const { orNull } = requestTypes;

class Contact {
  @Field(orNull(requestTypes.email), 'Where usage alerts go') email?: string | null;
}

class NewNamespace extends Contact {
  @Field(fieldTypes.label, 'Any id of your choosing', REQUIRED) id!: string;
  @Field(orNull(fieldTypes.label), 'The customer whose pool it draws on') customer_id?: string | null;
  @Field(orNull(fieldTypes.label), 'The user who owns it, whose tier it falls back on') user_id?:
    string | null;
}

class HolderView {
  @Text("The customer's or the namespace's id") id!: string;
  @Text('Where usage alerts go', NULLABLE) email!: string | null;
  @Text('The customer, or that of the namespace', NULLABLE) customer_id!: string | null;
  @Text("A namespace's owner", NULLABLE) user_id!: string | null;
  @Flag('Whether all that it has is suspended') suspended!: boolean;
  @Instant('Where its monthly cycles are counted from', NULLABLE) billing_cycle_anchor!: Date | null;
}

@ApiTags('Entitlements')
@Controller('api/entitlements')
export class HoldersController {
  constructor(
    private readonly database: Database,
    private readonly metering: Metering,
  ) {}

  @Get('customers/:id')
  @Action('entitlements.read')
  @Answers("A customer's standing", HolderView)
  async customer(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<HolderView> {
    return viewOf(await this.database.inWorkspace(workspaceId, (tx) => holderRow(tx, customerWithId(id))));
  }

  @Put('customers/:id')
  @Action('entitlements.grant')
  @Answers("Set where a customer's usage alerts go", HolderView)
  setContact(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
    @Body() fields: Contact,
  ) {
    return this.save(workspaceId, actorId, customerWithId(id), fields);
  }

  @Post('customers/:id/suspend')
  @Action('entitlements.revoke')
  @Answers('Suspend all that a customer and their namespaces have', HolderView)
  suspend(@WorkspaceId() workspaceId: string, @ActorId() actorId: string, @Param('id') id: string) {
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(await setSuspended(change, customerWithId(id), true)),
    );
  }

  @Post('customers/:id/reactivate')
  @Action('entitlements.grant')
  @Answers("End a customer's suspension", HolderView)
  reactivate(@WorkspaceId() workspaceId: string, @ActorId() actorId: string, @Param('id') id: string) {
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(await setSuspended(change, customerWithId(id), false)),
    );
  }

  @Get('namespaces')
  @Action('entitlements.read')
  @Answers('List namespaces', ResultOf(PageOf(HolderView)))
  async namespaces(@WorkspaceId() workspaceId: string, @Query() query: PageQuery) {
    const { rows, count } = await this.database.inSnapshot(workspaceId, (tx) =>
      tx.page<HolderRow>(
        { select: '*', from: `entitlement_holders WHERE holder LIKE 'namespace:%'`, orderBy: 'holder' },
        query,
      ),
    );
    return { result: pageOf(rows.map(viewOf), count, query) };
  }

  @Get('namespaces/:id')
  @Action('entitlements.read')
  @Answers('Get a namespace', HolderView)
  async namespace(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<HolderView> {
    return viewOf(await this.database.inWorkspace(workspaceId, (tx) => holderRow(tx, `namespace:${id}`)));
  }

  @Post('namespaces')
  @Action('entitlements.grant')
  @Answers('Create a namespace, or change the fields given', HolderView, 201)
  saveNamespace(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Body() { id, ...fields }: NewNamespace,
  ) {
    return this.save(workspaceId, actorId, `namespace:${id}`, fields);
  }

  @Delete('namespaces/:id')
  @Action('entitlements.revoke')
  @Answers('Delete a namespace that has no package', Done)
  deleteNamespace(@WorkspaceId() workspaceId: string, @ActorId() actorId: string, @Param('id') id: string) {
    return this.metering.change(workspaceId, actorId, async (change) => {
      const { holder } = await holderRow(change.tx, `namespace:${id}`);
      const [grant] = await liveGrants(change, holder);
      if (grant) throw conflict(`The namespace has packages, such as ${grant.id}. Cancel those first.`);
      // So that one which is made under the same id starts with nothing.
      await endBoosts(change, holder);
      await change.tx.run(
        `UPDATE entitlement_meters SET released = consumed, alerted_at_ms = '{}' WHERE holder = $1`,
        [holder],
      );
      await change.tx.run('DELETE FROM entitlement_holders WHERE holder = $1', [holder]);
      await remember(change, { holder, action: 'namespace.deleted', resourceId: id, details: {} });
      return done('The namespace is deleted');
    });
  }

  private save(
    workspaceId: string,
    actorId: string,
    holder: Holder,
    fields: Omit<NewNamespace, 'id'>,
  ): Promise<HolderView> {
    return this.metering.change(workspaceId, actorId, async (change) => {
      const row = { ...((await findHolder(change.tx, holder)) ?? blankHolder(holder)), ...fields };
      await saveHolder(change.tx, row);
      const { type, id } = partsOf(holder);
      // The history cannot be erased, so the address stays out of it.
      const { email, ...details } = fields;
      await remember(change, { holder, action: `${type}.saved`, resourceId: id, details });
      return viewOf(row);
    });
  }
}

function customerWithId(id: string): Holder {
  const read = fieldTypes.label.read(id);
  if (read instanceof Refusal) throw invalidRequest(`The customer's id ${read.reason}`);
  return `customer:${read}`;
}

function viewOf({ holder, email, customer_id, user_id, is_suspended, anchor_ms }: HolderRow): HolderView {
  const { type, id } = partsOf(holder);
  const owners = { customer_id: type === 'customer' ? id : customer_id, user_id };
  return { id, email, ...owners, suspended: is_suspended, billing_cycle_anchor: dateOf(anchor_ms) };
}
