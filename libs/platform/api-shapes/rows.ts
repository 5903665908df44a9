import { isPlainObject } from '#domain/collections';

export interface Grid {
  columns: string[];
  rows: unknown[][];
}

/** A row with a breakdown becomes one row for each key. Other nested objects become dotted columns. */
export function gridOf(rows: readonly object[]): Grid {
  const flat = rows.flatMap(splitByBreakdown).map((row) => new Map(cellsOf(row, '')));
  const columns = [...new Set(flat.flatMap((row) => [...row.keys()]))];
  return { columns, rows: flat.map((row) => columns.map((column) => row.get(column))) };
}

function splitByBreakdown(row: object): object[] {
  const { breakdown, date, period } = row as Record<string, unknown>;
  if (!isPlainObject(breakdown)) return [row];
  return Object.entries(breakdown).map(([key, part]) => ({ date, period, key, ...(part as object) }));
}

function cellsOf(row: object, prefix: string): [string, unknown][] {
  return Object.entries(row).flatMap(([name, value]: [string, unknown]): [string, unknown][] => {
    if (value === undefined) return [];
    return isPlainObject(value)
      ? cellsOf(value, `${prefix}${name}.`)
      : [[prefix + name, Array.isArray(value) ? JSON.stringify(value) : value]];
  });
}
