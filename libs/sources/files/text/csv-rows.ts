import { FILE_LIMITS, inMebibytes } from '../limits';
import { FileError } from '../problems';
import { cleanCell } from './cells';

const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, APOSTROPHE, TILDE] = [9, 10, 13, 32, 34, 39, 126];
const UNFINISHED = -1;

/**
 * Splits CSV that arrives in pieces into clean cells. It gives what csv-parse gives with relaxed quotes, several times as fast,
 * which matters since a file is read up to three times.
 */
export class CsvSplitter {
  /** The start of a row whose end has not arrived. */
  rest = '';
  /** Whether the cell just passed has a character that cleaning may change. */
  private needsCleaning = false;
  private readonly delimiter: number;

  constructor(delimiter: string) {
    this.delimiter = delimiter.charCodeAt(0);
  }

  /** The rows that this piece completes. After the last piece, only an open quote leaves a rest. */
  split(piece: string, isLast = false, maxRows = Infinity): string[][] {
    const text = this.rest + piece;
    const rows: string[][] = [];
    let at = 0;
    while (at < text.length && rows.length < maxRows) {
      const cells: string[] = [];
      const end = this.readRow(text, at, cells);
      // A return may be half of a line ending.
      const mayGoOn = end >= text.length || (end === text.length - 1 && text.charCodeAt(end) === RETURN);
      if (end === UNFINISHED || (mayGoOn && !isLast)) break;
      rows.push(cells);
      at = end + (text.charCodeAt(end) === RETURN && text.charCodeAt(end + 1) === LINE_FEED ? 2 : 1);
    }
    this.rest = text.slice(at);
    return rows;
  }

  /** Returns where the row's line ending is. */
  private readRow(text: string, at: number, cells: string[]): number {
    for (;;) {
      while (at < text.length && this.isPadding(text.charCodeAt(at))) at++;
      let end: number;
      if (at < text.length && text.charCodeAt(at) === QUOTE) {
        const close = closingQuote(text, at);
        if (close === UNFINISHED) return UNFINISHED;
        end = this.cellEnd(text, close + 1);
        const inner = text.slice(at + 1, close).replaceAll('""', '"');
        cells.push(cleanCell(end === close + 1 ? inner : `"${inner}${text.slice(close, end)}`));
      } else {
        end = this.cellEnd(text, at);
        cells.push(this.needsCleaning ? cleanCell(text.slice(at, end)) : text.slice(at, end));
      }
      if (end === text.length || text.charCodeAt(end) !== this.delimiter) return end;
      at = end + 1;
    }
  }

  private isPadding(code: number): boolean {
    return code === SPACE || (code === TAB && this.delimiter !== TAB);
  }

  private cellEnd(text: string, at: number): number {
    this.needsCleaning = false;
    for (const { delimiter } = this; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === delimiter) break;
      if (code > APOSTROPHE && code <= TILDE) continue;
      if (code === LINE_FEED || code === RETURN) break;
      this.needsCleaning = true;
    }
    return at;
  }
}

function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at !== UNFINISHED && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/** Rows come in batches, since a promise for each would cost more than parsing it. */
export async function* csvRows(
  text: AsyncIterable<string>,
  delimiter: string,
  rowsAbove: number,
): AsyncGenerator<string[][]> {
  const splitter = new CsvSplitter(delimiter);
  let nextNumber = rowsAbove + 1;
  for await (const piece of text) {
    const rows = splitter.split(piece);
    nextNumber += rows.length;
    if (splitter.rest.length > FILE_LIMITS.bytesPerRow) {
      throw new FileError(
        `row ${nextNumber} is over the limit of ${inMebibytes(FILE_LIMITS.bytesPerRow)}, or opens a quote that is never closed`,
      );
    }
    yield rows;
  }
  const rows = splitter.split('', true);
  if (splitter.rest !== '')
    throw new FileError(`row ${nextNumber + rows.length} opens a quote that is never closed`);
  yield rows;
}
