import { KeyedNumbers } from '../compact/key-index';
import { Palette } from '../compact/palette';
import type { Row, SurveyedTable } from './row';

/** Warns of each record that replaces an earlier one of its kind. */
export class RepeatedIds {
  private readonly tablesById = new KeyedNumbers();
  private readonly tables = new Palette<SurveyedTable>();

  /** Tells whether the id is new. */
  addNew(row: Row, id: string): boolean {
    const earlier = this.tablesById.set(id, this.tables.numberOf(row.table));
    if (earlier !== undefined) row.warn(replacementWarning(this.tables.at(earlier), row.table));
    return earlier === undefined;
  }
}

function replacementWarning(earlier: SurveyedTable, table: SurveyedTable): string {
  if (earlier === table) return 'repeats the id of an earlier row, and replaces that row';
  const { kind, columns } = table.layout;
  const fix =
    kind === 'invoices' && columns.id && !table.survey.countsFromOne
      ? 'If each file numbers its own rows, pass --map id='
      : 'If they differ, give the newer file last';
  return `repeats the id of a row in ${earlier.name}, and replaces that row. ${fix}`;
}
