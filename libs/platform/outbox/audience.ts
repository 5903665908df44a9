import { formatInstant } from '#domain/calendar';
import { BulkTable, textArray, type WorkspaceTransaction } from '#platform/database';
import { type Job, schedule } from '#platform/jobs';
import { randomId } from '#platform/secrets';
import type { EventType } from './event-catalogue';

export interface OutboundEvent {
  type: EventType;
  data: object;
  /** Whose deletion takes the stored delivery along. */
  about?: { sourceId: string; customerId: string };
}

/** The body of a webhook. Receivers differ in which names they read the type and the time under. */
export interface Envelope<Data = object> {
  id: string;
  type: EventType;
  event: EventType;
  timestamp: string;
  created: string;
  workspace_id: string;
  data: Data;
}

export function envelopeOf(
  id: string,
  workspace_id: string,
  { type, data }: OutboundEvent,
  atMs: number,
): Envelope {
  const timestamp = formatInstant(atMs);
  return { id, type, event: type, timestamp, created: timestamp, workspace_id, data };
}

/** Each endpoint is a lane, so a slow one holds up only itself. */
export function deliveryJob(id: string, endpointId: string, dueAtMs: number): Job {
  return { queue: 'deliveries', kind: 'send', subject: id, lane: endpointId, dueAtMs };
}

const deliveries = new BulkTable<{ endpointId: string; event: OutboundEvent; envelope: Envelope }>(
  'deliveries',
  ['id'],
  {
    id: ['text', ({ envelope }) => envelope.id],
    endpoint_id: ['text', ({ endpointId }) => endpointId],
    event: ['text', ({ event }) => event.type],
    payload: ['text', ({ envelope }) => JSON.stringify(envelope)],
    source_id: ['uuid', ({ event }) => event.about?.sourceId ?? null],
    customer_id: ['text', ({ event }) => event.about?.customerId ?? null],
  },
);

/** The endpoints that listen to a workspace. What is published commits with the change that it tells of. */
export class Audience {
  private static readonly loaded = new WeakMap<WorkspaceTransaction, Audience>();

  private constructor(
    private readonly tx: WorkspaceTransaction,
    private readonly endpoints: { id: string; events: string[] }[],
  ) {}

  static async of(tx: WorkspaceTransaction): Promise<Audience> {
    const audience =
      Audience.loaded.get(tx) ??
      new Audience(
        tx,
        await tx.rows(
          `SELECT id, events FROM endpoints WHERE is_enabled AND (sealed_secret IS NOT NULL OR kind = 'alerts')`,
        ),
      );
    Audience.loaded.set(tx, audience);
    return audience;
  }

  get isEmpty(): boolean {
    return this.endpoints.length === 0;
  }

  wants(type: EventType): boolean {
    return this.endpoints.some(({ events }) => events.includes(type));
  }

  async publish(events: readonly OutboundEvent[], atMs: number): Promise<void> {
    const { tx } = this;
    const rows = events.flatMap((event) =>
      this.endpoints
        .filter((endpoint) => endpoint.events.includes(event.type))
        .map(({ id }) => ({
          endpointId: id,
          event,
          envelope: envelopeOf(randomId('msg'), tx.workspaceId, event, atMs),
        })),
    );
    await deliveries.insert(tx, { created_at: new Date(atMs), next_attempt_at: new Date(atMs) }, rows);
    await schedule(
      tx,
      rows.map(({ envelope, endpointId }) => deliveryJob(envelope.id, endpointId, atMs)),
    );
  }
}

export async function publish(
  tx: WorkspaceTransaction,
  events: OutboundEvent | OutboundEvent[],
  atMs: number,
): Promise<void> {
  await (await Audience.of(tx)).publish([events].flat(), atMs);
}

/** Deliveries hold names, so they go with their customers: these, or all of the source. */
export function eraseDeliveries(
  tx: WorkspaceTransaction,
  sourceId: string,
  customerIds?: string[],
  eventPrefix = '',
): Promise<void> {
  return tx.run(
    `DELETE FROM deliveries
     WHERE source_id = $1 AND ($2::text[] IS NULL OR customer_id = ANY ($2::text[])) AND starts_with(event, $3)`,
    [sourceId, customerIds ? textArray(customerIds) : null, eventPrefix],
  );
}
