import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Clock } from '#platform/clock';
import { Batcher, BulkTable, Database } from '#platform/database';
import type { Actor } from './caller';
import { type Origin, Provenance } from './provenance';
import { Workspaces } from './workspaces';

export interface Happening {
  action: string;
  actor: Actor;
  resourceId?: string | null;
  /** Never a secret, nor a customer's personal fields: the log cannot be erased. */
  metadata?: object;
}

type Entry = Happening & Origin & { method: string; route: string };

const activity = new BulkTable<Entry>('activity', ['id'], {
  id: ['uuid', () => randomUUID()],
  action: ['text', (entry) => entry.action],
  method: ['text', (entry) => entry.method],
  route: ['text', (entry) => entry.route],
  resource_id: ['text', (entry) => entry.resourceId ?? null],
  actor_type: ['text', ({ actor }) => actor.type],
  actor_id: ['text', ({ actor }) => actor.id],
  actor_name: ['text', ({ actor }) => actor.name],
  ip_address: ['text', (entry) => entry.ip_address],
  user_agent: ['text', (entry) => entry.user_agent],
  metadata: ['jsonb', (entry) => JSON.stringify(entry.metadata ?? {})],
});

@Injectable()
export class ActivityLog {
  private readonly writer = new Batcher<Entry, void>(async (workspaceId, entries) => {
    const created_at = new Date(await this.clock.now());
    await this.database.inWorkspace(workspaceId, (tx) => activity.insert(tx, { created_at }, entries));
    return [];
  });

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly provenance: Provenance,
    private readonly workspaces: Workspaces,
  ) {}

  record(workspaceId: string, request: FastifyRequest, happening: Happening): Promise<void> {
    const { method, routeOptions } = request;
    const origin = this.provenance.originOf(request);
    return this.writer.add(workspaceId, { ...happening, ...origin, method, route: routeOptions.url ?? '' });
  }

  /** What concerns a person's credentials concerns every workspace that they can enter. */
  async recordOfPerson(request: FastifyRequest, happening: Happening): Promise<void> {
    const memberships = await this.workspaces.membershipsOf(happening.actor.id);
    const ids = memberships.map(({ workspace_id }) => workspace_id);
    for (const id of ids.length > 0 ? ids : [await this.workspaces.operatorId()])
      await this.record(id, request, happening);
  }
}
