import type { DataSource } from 'typeorm';
import { logger } from '#platform/telemetry';
import { type Notifications, SESSION_NAME } from './notifications';
import { PollingLoop } from './polling-loop';

const FROZEN_AFTER_SECONDS = 20;
const SWEEP_MS = 5_000;
/** PostgreSQL cuts a longer name short. */
const MAX_NAME_LENGTH = 63;

const OWN_SESSIONS = `pg_stat_activity WHERE datname = current_database() AND usename = session_user`;

/** What Runrate's processes know of each other, through PostgreSQL's own list of sessions. */
export class Sessions {
  private readonly sweeper = new PollingLoop('Looking for frozen processes', SWEEP_MS, () =>
    this.endFrozen(),
  );

  constructor(
    private readonly dataSource: DataSource,
    private readonly notifications: Notifications,
  ) {
    this.sweeper.start();
  }

  /** The address is listed for as long as this process is connected, so a dead one leaves nothing behind. */
  async announce(services: string[], url: string): Promise<void> {
    const name = `${SESSION_NAME} ${services.join()} ${url}`;
    if (name.length <= MAX_NAME_LENGTH) await this.notifications.rename(name);
    else
      logger.warn({ url }, `The address is too long to announce; give it to the other services as a setting`);
  }

  withdraw(): Promise<void> {
    return this.notifications.rename(SESSION_NAME);
  }

  async addressesOf(service: string): Promise<string[]> {
    const rows = await this.dataSource.query<{ name: string }[]>(
      `SELECT application_name AS name FROM ${OWN_SESSIONS} AND starts_with(application_name, $1) ORDER BY 1`,
      [`${SESSION_NAME} `],
    );
    return rows.flatMap(({ name }) => {
      const [, services = '', url = ''] = name.split(' ');
      return services.split(',').includes(service) ? url : [];
    });
  }

  close(): Promise<void> {
    return this.sweeper.stop();
  }

  /**
   * A process that froze in a transaction would hold its locks for good. PostgreSQL's own timeout misses one
   * that froze half-way through sending a statement or reading a result.
   */
  private async endFrozen(): Promise<void> {
    const ended = await this.dataSource.query<unknown[]>(
      `WITH frozen AS MATERIALIZED (
         SELECT pid FROM ${OWN_SESSIONS} AND application_name = $1 AND wait_event_type = 'Client'
           AND xact_start IS NOT NULL AND state_change < now() - make_interval(secs => $2)
           AND pid IN (SELECT unnest(pg_blocking_pids(pid)) FROM ${OWN_SESSIONS} AND wait_event_type = 'Lock')
       )
       SELECT pg_terminate_backend(pid) FROM frozen`,
      [SESSION_NAME, FROZEN_AFTER_SECONDS],
    );
    if (ended.length > 0)
      logger.warn({ count: ended.length }, 'Ended the transactions of a process that had frozen');
  }
}
