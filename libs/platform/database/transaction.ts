import type { Connection, PoolClient, QueryConfig } from 'pg';

import type { EntityManager, QueryRunner } from 'typeorm';
import type { Channel } from './notifications';

const ROWS_PER_FETCH = 2_000;
const UNIQUE_VIOLATION = '23505';

interface Listing {
  select: string;
  /** With its WHERE, if it has one. */
  from: string;
  orderBy: string;
  /** Of `from`. */
  parameters?: unknown[];
}

export class Transaction {
  private cursors = 0;

  constructor(private readonly runner: QueryRunner) {}

  /** For entities. */
  get manager(): EntityManager {
    return this.runner.manager;
  }

  async rows<Row>(sql: string, parameters: unknown[] = []): Promise<Row[]> {
    return (await this.runner.query(sql, parameters, true)).records as Row[];
  }

  async row<Row>(sql: string, parameters: unknown[] = []): Promise<Row | undefined> {
    return (await this.rows<Row>(sql, parameters))[0];
  }

  /** For a hot query that takes longer to plan than to run. Each connection keeps its plan under the name. */
  async prepared<Row>(name: string, text: string, values: unknown[]): Promise<Row[]> {
    const client = (await this.runner.connect()) as PoolClient;
    return (await client.query({ name, text, values })).rows as Row[];
  }

  /** One page of rows, and how many there are on all pages. */
  async page<Row>(
    { select, from, orderBy, parameters = [] }: Listing,
    { limit, offset }: { limit: number; offset: number },
  ): Promise<{ rows: Row[]; count: number }> {
    const { count } = await this.one<{ count: number }>(`SELECT count(*) FROM ${from}`, parameters);
    const rows = await this.rows<Row>(
      `SELECT ${select} FROM ${from} ORDER BY ${orderBy} LIMIT $${parameters.length + 1} OFFSET $${parameters.length + 2}`,
      [...parameters, limit, offset],
    );
    return { rows, count };
  }

  /** Reads through a cursor, so that a large result is never held whole, and other requests get their turn. */
  async *stream<Row>(
    sql: string,
    parameters: unknown[] = [],
    rowsPerFetch = ROWS_PER_FETCH,
  ): AsyncGenerator<Row> {
    const cursor = `rows_${++this.cursors}`;
    await this.run('SET LOCAL cursor_tuple_fraction = 1');
    await this.run(`DECLARE ${cursor} NO SCROLL CURSOR FOR ${sql}`, parameters);
    for (;;) {
      const rows = await this.rows<Row>(`FETCH ${rowsPerFetch} FROM ${cursor}`);
      yield* rows;
      if (rows.length < rowsPerFetch) return;
    }
  }

  /** For a query that always yields a row, such as an aggregate. */
  async one<Row>(sql: string, parameters: unknown[] = []): Promise<Row> {
    const row = await this.row<Row>(sql, parameters);
    if (row === undefined) throw new Error('A query that must yield a row yielded none');
    return row;
  }

  async run(sql: string, parameters: unknown[] = []): Promise<void> {
    await this.runner.query(sql, parameters);
  }

  /** The names of the columns that one statement would give. It is parsed, and neither planned nor run. */
  async columnsOf(sql: string): Promise<string[]> {
    const client = (await this.runner.connect()) as PoolClient;
    return new Promise((resolve, reject) => {
      let names: string[] = [];
      client.query({
        submit(connection: Connection) {
          connection.parse({ text: sql, name: '', types: [] }, true);
          connection.describe({ type: 'S', name: '' }, true);
          connection.sync();
        },
        handleRowDescription: ({ fields }: { fields: { name: string }[] }) =>
          (names = fields.map(({ name }) => name)),
        handleReadyForQuery: () => resolve(names),
        handleError: reject,
      });
    });
  }

  /** PostgreSQL refuses the text if it holds a second statement. */
  async runOne(sql: string): Promise<void> {
    const client = (await this.runner.connect()) as PoolClient;
    await client.query({ text: sql, queryMode: 'extended' } as QueryConfig);
  }

  /** False, with the work undone and the transaction intact, if it would have duplicated a key. */
  async unlessDuplicate(work: () => Promise<void>): Promise<boolean> {
    await this.run('SAVEPOINT attempt');
    try {
      await work();
      return true;
    } catch (error) {
      if ((error as { code?: unknown }).code !== UNIQUE_VIOLATION) throw error;
      await this.run('ROLLBACK TO SAVEPOINT attempt');
      return false;
    }
  }
}

/** Sees and changes the rows of one workspace alone, whatever its queries say. */
export class WorkspaceTransaction extends Transaction {
  constructor(
    runner: QueryRunner,
    readonly workspaceId: string,
  ) {
    super(runner);
  }

  /** Waits until no other transaction is doing this activity in this workspace, and keeps them out until the end. */
  takeTurn(activity: string): Promise<void> {
    return this.run('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [
      `runrate ${activity} ${this.workspaceId}`,
    ]);
  }

  /** Listeners hear of it when the transaction commits. */
  notify(channel: Channel): Promise<void> {
    return this.run('SELECT pg_notify($1, $2)', [channel, this.workspaceId]);
  }
}
