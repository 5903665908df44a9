import { describeColumn } from './columns/column';
import { type Header, isSameName, type Layout, layoutOf } from './columns/layout';
import { FILE_LIMITS } from './limits';
import type { ReadOptions } from './options';
import { counted, FileError } from './problems';
import { Remarks } from './remarks';

/** What a workbook or JSON knows about a cell beyond its text. */
export const CELL = {
  text: 't',
  /** Written with a decimal point, whatever the file's texts use. */
  number: 'n',
  /** A number that its sheet shows with fewer decimals than it has. */
  rounded: 'r',
  date: 'd',
  uncalculated: 'f',
} as const;

export interface TableRow {
  number: number;
  cells: string[];
  /** One letter of CELL for each cell. Without it, all are text. */
  types?: string;
  /** Why the row could not be split into cells. Its only cell then holds it whole. */
  fault?: string;
}

/** A header and its rows, whatever format they were saved in. */
export interface Table {
  name: string;
  /** How the file is saved, for people. */
  format: string;
  syntax: 'csv' | 'xlsx' | 'json';
  /** True if a number in a date column counts days from 1904. */
  countsFrom1904?: boolean;
  header: Header;
  layout: Layout;
  /** What was decided. */
  notes: Remarks;
  /** What was assumed, and could make a figure wrong. */
  warnings: Remarks;
  /** The rows below the header, except empty ones. Each call reads them again. */
  rows(): AsyncIterable<TableRow[]>;
}

export function tableOf(parts: Omit<Table, 'layout' | 'notes' | 'warnings'>, options: ReadOptions): Table {
  const { name, header } = parts;
  return {
    ...parts,
    layout: layoutOf(header, options),
    notes: new Remarks(name),
    warnings: new Remarks(name),
  };
}

export function isNumberCell({ types }: Pick<TableRow, 'types'>, index: number): boolean {
  return types !== undefined && (types[index] === CELL.number || types[index] === CELL.rounded);
}

/** Makes a test for the column names that mean something: the usual ones, and those that the user mapped. */
export function knownNameTest({ columns }: ReadOptions): (name: string) => boolean {
  const mappedNames = [...(columns?.values() ?? [])].filter((name) => name !== '');
  return (name) =>
    describeColumn(name, 0).field !== undefined || mappedNames.some((mapped) => isSameName(mapped, name));
}

export function refuseTooManyRows(count: number): void {
  if (count <= FILE_LIMITS.rows) return;
  throw new FileError(`over the limit of ${counted(FILE_LIMITS.rows, 'row')} at a time; import it in parts`);
}
