import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { type Caller, issueKey, workspaceEntity } from '#platform/access';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { type Page, pageOf, type PageQuery } from '#platform/http';
import { Quotas } from '#platform/quotas';
import { Invitations } from './invitations';
import type { NewWorkspace, WorkspaceView, WorkspaceWithKey } from './workspaces.dto';

/** All workspaces, as the operator lists and creates them. */
@Injectable()
export class WorkspaceDirectory {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly invitations: Invitations,
    private readonly quotas: Quotas,
  ) {}

  async list(query: PageQuery): Promise<Page<WorkspaceView>> {
    const { rows, count } = await this.database.asScheduler((tx) =>
      tx.page<WorkspaceView>(
        { select: 'id, name, purpose, created_at', from: 'workspaces', orderBy: 'created_at, name, id' },
        query,
      ),
    );
    return pageOf(rows, count, query);
  }

  async create(
    { actor }: Caller,
    { name, owner_email, package: packageCode }: NewWorkspace,
  ): Promise<WorkspaceWithKey> {
    const now = new Date(await this.clock.now());
    const workspace = { id: randomUUID(), name, purpose: null, created_at: now };
    // First, so that a crash in between cannot leave a workspace without its limits.
    await this.quotas.enrol(workspace.id, packageCode, actor.id);
    return this.database.inWorkspace(workspace.id, async (tx) => {
      await tx.manager.insert(workspaceEntity, workspace);
      const { key } = await issueKey(tx, { name: 'First key', role: 'owner', created_by: actor.id }, now);
      if (owner_email)
        await this.invitations.invite(tx, { email: owner_email, role: 'owner', permissions: [] }, now);
      return { ...workspace, api_key: key };
    });
  }
}
