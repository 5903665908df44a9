import { quoted } from '#domain/records';
import type { Mapping } from './mapping';

/** Why a whole file cannot be read. */
export class FileError extends Error {
  /** The columns of the tables whose headers had been understood by then. */
  mappings: Mapping[] = [];
}

/** Why one row cannot be read. The message follows the cell's column and value. */
export class RowError extends Error {
  constructor(
    reason: string,
    readonly column: string | null = null,
    readonly value: string | null = null,
  ) {
    // Bad rows come in bulk, and a stack trace costs more than reading one.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(reason);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Rows count from 1 at the top of the file, as in a spreadsheet. In a JSON list, they count its records. */
export interface Place {
  file: string;
  row: number;
  cells?: readonly string[];
}

export interface Rejection extends Place {
  column: string | null;
  value: string | null;
  reason: string;
}

export function describeRejection({ file, row, column, value, reason }: Rejection): string {
  const cell = column === null ? '' : `, column ${quoted(column)}, value ${quoted(value ?? '')}`;
  return `${file}, row ${row}${cell}: ${reason}`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Runs `read`, and puts the file's name before any reason for refusing it. */
export async function namingFile<T>(name: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    throw cause instanceof FileError ? new FileError(`${name}: ${cause.message}`, { cause }) : cause;
  }
}

/** In a file of rejected rows they come first, and the reader passes over them, so that a mended file can be imported as it is. */
export const REJECTION_COLUMNS = [
  'rejected_file',
  'rejected_row',
  'rejected_column',
  'rejected_value',
  'rejected_reason',
];
