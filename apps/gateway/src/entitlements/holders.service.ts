import { Injectable } from '@nestjs/common';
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
import { conflict, invalidRequest, type Page, pageOf, type PageQuery } from '#platform/http';
import { fieldTypes, Refusal } from '#domain/records';
import type { Contact, HolderView, NewNamespace } from './customers-and-namespaces.dto';
import { dateOf } from './holder.dto';

@Injectable()
export class Holders {
  constructor(
    private readonly database: Database,
    private readonly metering: Metering,
  ) {}

  async customer(workspaceId: string, id: string): Promise<HolderView> {
    return viewOf(await this.database.inWorkspace(workspaceId, (tx) => holderRow(tx, customerWithId(id))));
  }

  setContact(workspaceId: string, actorId: string, id: string, fields: Contact): Promise<HolderView> {
    return this.save(workspaceId, actorId, customerWithId(id), fields);
  }

  suspend(workspaceId: string, actorId: string, id: string): Promise<HolderView> {
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(await setSuspended(change, customerWithId(id), true)),
    );
  }

  reactivate(workspaceId: string, actorId: string, id: string): Promise<HolderView> {
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(await setSuspended(change, customerWithId(id), false)),
    );
  }

  async namespaces(workspaceId: string, query: PageQuery): Promise<Page<HolderView>> {
    const { rows, count } = await this.database.inSnapshot(workspaceId, (tx) =>
      tx.page<HolderRow>(
        { select: '*', from: `entitlement_holders WHERE holder LIKE 'namespace:%'`, orderBy: 'holder' },
        query,
      ),
    );
    return pageOf(rows.map(viewOf), count, query);
  }

  async namespace(workspaceId: string, id: string): Promise<HolderView> {
    return viewOf(await this.database.inWorkspace(workspaceId, (tx) => holderRow(tx, `namespace:${id}`)));
  }

  saveNamespace(workspaceId: string, actorId: string, { id, ...fields }: NewNamespace): Promise<HolderView> {
    return this.save(workspaceId, actorId, `namespace:${id}`, fields);
  }

  deleteNamespace(workspaceId: string, actorId: string, id: string): Promise<void> {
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
