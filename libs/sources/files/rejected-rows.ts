import { stringify } from 'csv-stringify/sync';
import { describeColumn } from './columns/column';
import { type Rejection, REJECTION_COLUMNS } from './problems';
import type { Table } from './table';

const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;
const NUMBER = /^[+-]?\d[\d.,]*$/;

/** Writes rejected rows as CSV: why each was rejected, and then its cells under the columns of all the files. */
export class RejectedRowsCsv {
  private readonly names: string[] = [];
  private readonly positionsByFile = new Map<string, number[]>();

  constructor(tables: readonly Table[]) {
    for (const table of tables) {
      const positions: number[] = [];
      for (const column of namesOf(table)) {
        const shared = this.names.findIndex(
          (other, position) => other === column && !positions.includes(position),
        );
        positions.push(
          REJECTION_COLUMNS.includes(column) ? -1 : shared < 0 ? this.names.push(column) - 1 : shared,
        );
      }
      this.positionsByFile.set(table.name, positions);
    }
  }

  /** With a byte-order mark, without which Excel garbles accents. */
  header(): string {
    return `\ufeff${csvLines([[...REJECTION_COLUMNS, ...this.names]])}`;
  }

  lines(rejections: readonly Rejection[]): string {
    return csvLines(rejections.map((rejection) => this.cellsOf(rejection)));
  }

  private cellsOf({ file, row, column, value, reason, cells = [] }: Rejection): string[] {
    const positions = this.positionsByFile.get(file) ?? [];
    const placed = this.names.map(() => '');
    for (const [index, cell] of cells.entries()) {
      const position = positions[index] ?? placed.length;
      if (position >= 0) placed[position] = cell;
    }
    return [file, String(row), column ?? '', value ?? '', reason, ...placed];
  }
}

/** Cents that only the format or a flag made cents must not be read back as major units. */
function namesOf({ header, layout: { columns, price } }: Table): string[] {
  const { index = -1, name = '', inMinorUnits = false } = (price && columns[price]) ?? {};
  const mustSay = inMinorUnits && !describeColumn(name, index).inMinorUnits;
  return mustSay ? header.names.with(index, `${name} (cents)`) : header.names;
}

/** A text that a spreadsheet would run as a formula gets a leading apostrophe, which the reader takes off again. */
function csvLines(rows: string[][]): string {
  const guarded = (text: string) => (FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text);
  return stringify(rows, {
    record_delimiter: 'windows',
    quoted_match: /[\r\n;\t]/,
    cast: { string: guarded },
  });
}
