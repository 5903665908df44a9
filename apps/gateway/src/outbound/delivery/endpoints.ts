// An endpoint is anything that events are delivered to.
import type { WorkspaceTransaction } from '#platform/database';
import type { EventType } from '#platform/outbox';

export interface Endpoint {
  /** A workspace has at most one of each kind but `webhook`, and its id is its kind. */
  id: string;
  kind: 'webhook' | 'slack' | 'teams' | 'alerts';
  name: string | null;
  url: string | null;
  /** A webhook's signing secret, or a chat's address, which is its credential. */
  sealed_secret: string | null;
  events: EventType[];
  is_enabled: boolean;
  created_at: Date;
}

export function secretContext({ workspaceId }: { workspaceId: string }, endpointId: string): string {
  return `endpoint ${workspaceId} ${endpointId}`;
}

export function findEndpoint(tx: WorkspaceTransaction, id: string): Promise<Endpoint | undefined> {
  return tx.row<Endpoint>('SELECT * FROM endpoints WHERE id = $1', [id]);
}

export function saveEndpoint(tx: WorkspaceTransaction, endpoint: Endpoint): Promise<void> {
  const { id, kind, name, url, sealed_secret, events, is_enabled, created_at } = endpoint;
  return tx.run(
    `INSERT INTO endpoints (workspace_id, id, kind, name, url, sealed_secret, events, is_enabled, created_at)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
     ON CONFLICT (workspace_id, id) DO UPDATE SET name = $4, url = $5, sealed_secret = $6, events = $7, is_enabled = $8`,
    [tx.workspaceId, id, kind, name, url, sealed_secret, events, is_enabled, created_at],
  );
}
