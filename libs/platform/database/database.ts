import { escapeLiteral, type PoolClient, type QueryResult, types } from 'pg';
import { DataSource, type EntitySchema, type QueryRunner } from 'typeorm';
import { exactAmount } from '#domain/money';
import { messageOf } from '#domain/errors';
import { logger } from '#platform/telemetry';
import { Lines } from './lines';
import { migrate } from './migrate';
import { MIGRATIONS } from './migrations';
import { Notifications, SESSION_NAME } from './notifications';
import { Sessions } from './sessions';
import { Transaction, WorkspaceTransaction } from './transaction';

const POOL_SIZE = 16;
const SCRATCH_LANES = 4;
const CONNECT_TIMEOUT_MS = 30_000;

type Isolation = 'READ COMMITTED' | 'REPEATABLE READ';
type Scope = 'workspace_id' | 'scheduler' | 'key_hash' | 'person_id';
type Work<Tx, Result> = (tx: Tx) => Promise<Result>;

/** The only way to PostgreSQL: every query runs in a transaction that row-level security confines. */
export class Database {
  private readonly lines = new Lines();

  private constructor(
    private readonly dataSource: DataSource,
    private readonly role: string | null,
    readonly notifications: Notifications,
    readonly sessions: Sessions,
  ) {}

  /** Connects and migrates. Only a restore has reason to stop short of the last migration. */
  static async open(url: string, entities: EntitySchema[], migrations = MIGRATIONS): Promise<Database> {
    const dataSource = new DataSource({
      type: 'postgres',
      url,
      entities,
      migrations,
      applicationName: SESSION_NAME,
      poolSize: POOL_SIZE,
      connectTimeoutMS: CONNECT_TIMEOUT_MS,
      installExtensions: false,
      poolErrorHandler: (err: unknown) => logger.debug({ err }, 'An idle database connection was lost'),
      extra: { types: { getTypeParser }, keepAlive: true },
    });
    try {
      await dataSource.initialize();
      const role = await migrate(dataSource);
      const notifications = new Notifications(url);
      return new Database(dataSource, role, notifications, new Sessions(dataSource, notifications));
    } catch (cause) {
      if (dataSource.isInitialized) await dataSource.destroy();
      throw new Error(`Cannot open the database: ${messageOf(cause)}`, { cause });
    }
  }

  inWorkspace<Result>(workspaceId: string, work: Work<WorkspaceTransaction, Result>): Promise<Result> {
    return this.transact('READ COMMITTED', 'workspace_id', workspaceId, (runner) =>
      work(new WorkspaceTransaction(runner, workspaceId)),
    );
  }

  /** Has the activity to itself in the workspace. It waits in this process first, where that holds no connection. */
  inTurn<Result>(
    workspaceId: string,
    activity: string,
    work: Work<WorkspaceTransaction, Result>,
  ): Promise<Result> {
    return this.lines.join(`${activity} ${workspaceId}`, () =>
      this.inWorkspace(workspaceId, async (tx) => {
        await tx.takeTurn(activity);
        return work(tx);
      }),
    );
  }

  /** All its queries see one moment, so that the parts of a report agree. */
  inSnapshot<Result>(workspaceId: string, work: Work<WorkspaceTransaction, Result>): Promise<Result> {
    return this.transact('REPEATABLE READ', 'workspace_id', workspaceId, (runner) =>
      work(new WorkspaceTransaction(runner, workspaceId)),
    );
  }

  /** Like `inSnapshot`, and undone at the end. A workspace has one at a time, and a process only a few. */
  inScratch<Result>(workspaceId: string, work: Work<WorkspaceTransaction, Result>): Promise<Result> {
    return this.lines.join(`scratch ${parseInt(workspaceId.slice(-2), 16) % SCRATCH_LANES}`, () =>
      this.transact(
        'REPEATABLE READ',
        'workspace_id',
        workspaceId,
        (runner) => work(new WorkspaceTransaction(runner, workspaceId)),
        'ROLLBACK',
      ),
    );
  }

  /** Reads which workspaces exist and how far their work has come, and nothing of their data. */
  asScheduler<Result>(work: Work<Transaction, Result>): Promise<Result> {
    return this.transact('READ COMMITTED', 'scheduler', 'on', (runner) => work(new Transaction(runner)));
  }

  /**
   * One query without parameters, in one round trip: for what every request asks. Under `key_hash` it sees the
   * one API key that has that hash, and under `person_id` that person's memberships.
   */
  async peek<Row>(scope: Scope, scopeValue: string, query: string): Promise<Row[]> {
    const runner = this.dataSource.createQueryRunner();
    try {
      const client = (await runner.connect()) as PoolClient;
      // Statements that are sent together form one transaction.
      const results: unknown = await client.query(`${this.confinement(scope, scopeValue)}; ${query}`);
      return (results as [QueryResult, QueryResult])[1].rows as Row[];
    } finally {
      await runner.release();
    }
  }

  /** The same on a replica, and another in a database that was restored from a dump. */
  async identity(): Promise<string> {
    const [{ identity }] = await this.dataSource.query<[{ identity: string }]>(
      `SELECT system_identifier || '-' || oid AS identity FROM pg_control_system(), pg_database WHERE datname = current_database()`,
    );
    return identity;
  }

  async close(): Promise<void> {
    await this.sessions.close();
    await this.notifications.close();
    await this.dataSource.destroy();
  }

  private async transact<Result>(
    isolation: Isolation,
    scope: Scope,
    scopeValue: string,
    work: Work<QueryRunner, Result>,
    ending: 'COMMIT' | 'ROLLBACK' = 'COMMIT',
  ): Promise<Result> {
    const runner = this.dataSource.createQueryRunner();
    try {
      await runner.query(`BEGIN ISOLATION LEVEL ${isolation}; ${this.confinement(scope, scopeValue)}`);
      const result = await work(runner);
      await runner.query(ending);
      return result;
    } catch (error) {
      // On a lost connection the rollback fails too, and the first error is the one to report.
      await runner.query('ROLLBACK').catch(() => undefined);
      throw error;
    } finally {
      await runner.release();
    }
  }

  private confinement(scope: Scope, scopeValue: string): string {
    const settings = { role: this.role, [`runrate.${scope}`]: scopeValue, jit: 'off', DateStyle: 'ISO' };
    const calls = Object.entries(settings).flatMap(([name, value]) =>
      value === null ? [] : `set_config('${name}', ${escapeLiteral(value)}, true)`,
    );
    return `SELECT ${calls.join(', ')}`;
  }
}

/** A date stays text, and a bigint becomes a number only if that is exact. */
function getTypeParser(oid: Parameters<typeof types.getTypeParser>[0]): (text: string) => unknown {
  if (oid === types.builtins.DATE) return (text) => text;
  if (oid === types.builtins.INT8) return (text) => exactAmount(Number(text), 'A stored figure');
  return types.getTypeParser(oid) as (text: string) => unknown;
}
