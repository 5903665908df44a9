// Documents reduced to rows of numbers, which a report can add up by the million.
import type { Day } from '#domain/calendar';
import type { LineTraits } from '#domain/metrics';
import type { Account } from './account';
import type { DocumentReader, Part } from './documents';

/** How one kind of document is reduced. */
export interface Sheet<P extends Part = Part> {
  name: string;
  read: DocumentReader<P>;
  /** `apart` is the share of the amount that is converted on its own. */
  numbersOf(part: P): [kind: number, amount: number, apart: number];
}

/** One part of a document. The object is used again for the next. */
export interface Posting {
  day: Day;
  kind: number;
  /** In the report's currency. */
  value: number;
  /** Both only ever go up, so the last one seen tells whether this is another. */
  document: number;
  customer: number;
}

/** A row is its day, its traits' number, twice its kind plus 1 if it begins a document, the amount, and the share apart. */
export const ROW_LENGTH = 5;

export type Rows = Int32Array | Float64Array;

export function rowsOf(sheet: Sheet, account: Account, numberOf: (traits: LineTraits) => number): number[] {
  const rows: number[] = [];
  for (const { day, parts } of sheet.read(account, { first: -Infinity, last: Infinity })) {
    parts.forEach((part, index) => {
      const [kind, amount, apart] = sheet.numbersOf(part);
      rows.push(day, numberOf(part.line.traits), 2 * kind + Number(index === 0), amount, apart);
    });
  }
  return rows;
}

export function compacted(rows: readonly number[]): Rows {
  return rows.every((number) => (number | 0) === number) ? new Int32Array(rows) : new Float64Array(rows);
}
