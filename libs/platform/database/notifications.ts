import { Client } from 'pg';
import { logger } from '#platform/telemetry';

const CHANNELS = ['runrate_appended', 'runrate_projected', 'runrate_awaited', 'runrate_scheduled'] as const;
export type Channel = (typeof CHANNELS)[number];

type Listener = (workspaceId: string) => void;

export const SESSION_NAME = 'runrate';
const RECONNECT_MS = 1_000;

/** LISTEN on a connection of its own. A notification can be lost, so listeners poll as well. */
export class Notifications {
  private readonly listeners = new Map<string, Set<Listener>>(
    CHANNELS.map((channel) => [channel, new Set()]),
  );
  private client: Client | null = null;
  private reconnect: NodeJS.Timeout | undefined;
  private connecting: Promise<void>;
  private closed = false;
  private sessionName = SESSION_NAME;

  constructor(private readonly url: string) {
    this.connecting = this.connect();
  }

  /** Returns a function that stops listening. */
  listen(channel: Channel, listener: Listener): () => void {
    this.listeners.get(channel)?.add(listener);
    return () => this.listeners.get(channel)?.delete(listener);
  }

  /** What other sessions see this connection called, now and after a reconnection. */
  async rename(sessionName: string): Promise<void> {
    this.sessionName = sessionName;
    await this.connecting;
    await this.client
      ?.query(`SELECT set_config('application_name', $1, false)`, [sessionName])
      .catch(() => undefined);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.reconnect);
    await this.client?.end();
  }

  private async connect(): Promise<void> {
    const client = new Client({
      connectionString: this.url,
      application_name: this.sessionName,
      keepAlive: true,
    });
    this.client = client;
    const retry = (err: unknown): void => {
      if (this.closed || this.client !== client) return;
      logger.debug({ err }, 'The notification connection was lost');
      this.client = null;
      client.end().catch(() => undefined);
      this.reconnect = setTimeout(() => void (this.connecting = this.connect()), RECONNECT_MS);
    };
    client.on('error', retry);
    client.on('notification', ({ channel, payload = '' }) => {
      for (const listener of this.listeners.get(channel) ?? []) listener(payload);
    });
    try {
      await client.connect();
      await client.query(CHANNELS.map((channel) => `LISTEN ${channel}`).join(';'));
    } catch (error) {
      retry(error);
    }
  }
}
