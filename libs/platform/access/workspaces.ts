import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { type Workspace, workspaceEntity } from './entities';

type Purpose = NonNullable<Workspace['purpose']>;

export interface Membership {
  workspace_id: string;
  role: string;
  permissions: string[];
}

export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}

@Injectable()
export class Workspaces {
  private knownOperatorId: string | undefined;

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  all(): Promise<Workspace[]> {
    return this.database.asScheduler(({ manager }) => manager.find(workspaceEntity));
  }

  async withId(id: string): Promise<Workspace | null> {
    return isUuid(id)
      ? this.database.asScheduler(({ manager }) => manager.findOneBy(workspaceEntity, { id }))
      : null;
  }

  async operatorId(): Promise<string> {
    return (this.knownOperatorId ??= (await this.ensure('operator', 'Operator')).id);
  }

  membershipsOf(personId: string): Promise<Membership[]> {
    return this.database.peek(
      'person_id',
      personId,
      `SELECT workspace_id, role, permissions FROM members
       WHERE person_id = current_setting('runrate.person_id')::uuid ORDER BY created_at, id`,
    );
  }

  private find(purpose: Purpose): Promise<Workspace | null> {
    return this.database.asScheduler(({ manager }) => manager.findOneBy(workspaceEntity, { purpose }));
  }

  /** Safe when several processes start together: one makes the workspace, and all get it. */
  async ensure(purpose: Purpose, name: string): Promise<Workspace> {
    for (;;) {
      const existing = await this.find(purpose);
      if (existing) return existing;
      const workspace: Workspace = {
        id: randomUUID(),
        name,
        purpose,
        created_at: new Date(await this.clock.now()),
      };
      await this.database.inWorkspace(workspace.id, ({ manager }) =>
        manager.createQueryBuilder().insert().into(workspaceEntity).values(workspace).orIgnore().execute(),
      );
    }
  }
}
