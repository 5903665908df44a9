import { type Cell, textArray } from './text-array';
import type { WorkspaceTransaction } from './transaction';

/** Each column's SQL type, and how to take its value from a row. */
export type Columns<Row> = Record<string, readonly [sqlType: string, valueOf: (row: Row) => Cell]>;

/** Columns that have the same value in every row, besides the workspace. */
export type Constants = Record<string, unknown>;

/** Writes any number of rows in one statement. COPY would be quicker, but row-level security forbids it. */
export class BulkTable<Row> {
  constructor(
    readonly name: string,
    /** Those of the columns below that are part of the primary key. */
    private readonly keyColumns: readonly string[],
    private readonly columns: Columns<Row>,
  ) {}

  insert(tx: WorkspaceTransaction, constants: Constants, rows: readonly Row[]): Promise<void> {
    return this.write(tx, constants, rows, '');
  }

  /** An existing row takes the new values, and keeps the columns that this table definition does not name. */
  upsert(tx: WorkspaceTransaction, constants: Constants, rows: readonly Row[]): Promise<void> {
    return this.write(
      tx,
      constants,
      rows,
      this.onConflict((column) => `excluded."${column}"`),
    );
  }

  /** The values are added to those of an existing row. */
  accumulate(tx: WorkspaceTransaction, constants: Constants, rows: readonly Row[]): Promise<void> {
    return this.write(
      tx,
      constants,
      rows,
      this.onConflict((column) => `${this.name}."${column}" + excluded."${column}"`),
    );
  }

  private onConflict(newValue: (column: string) => string): string {
    const assignments = Object.keys(this.columns)
      .filter((column) => !this.keyColumns.includes(column))
      .map((column) => `"${column}" = ${newValue(column)}`);
    return `ON CONFLICT ON CONSTRAINT ${this.name}_pkey DO UPDATE SET ${assignments.join(', ')}`;
  }

  private async write(
    tx: WorkspaceTransaction,
    constants: Constants,
    rows: readonly Row[],
    tail: string,
  ): Promise<void> {
    if (rows.length === 0) return;
    const fixed = Object.entries({ workspace_id: tx.workspaceId, ...constants });
    const varying = Object.entries(this.columns);
    const values = [
      ...fixed.map((_, index) => `$${index + 1}`),
      ...varying.map(([, [sqlType]], index) => `unnest($${fixed.length + index + 1}::text[])::${sqlType}`),
    ];
    await tx.run(
      `INSERT INTO ${this.name} (${quotedList([...fixed, ...varying].map(([column]) => column))})
       SELECT ${values.join(', ')} ${tail}`,
      [...fixed.map(([, value]) => value), ...varying.map(([, [, valueOf]]) => textArray(rows.map(valueOf)))],
    );
  }
}

function quotedList(columns: readonly string[]): string {
  return columns.map((column) => `"${column}"`).join(', ');
}
