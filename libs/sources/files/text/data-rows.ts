import { splitAmount } from '../values/amounts';
import { parseDate } from '../values/dates';

/** Column names are words, so a row with a date or a figure is most likely a record. */
export function looksLikeData(cells: readonly string[]): boolean {
  return cells.some(
    (cell) =>
      /\d/.test(cell) && (splitAmount(cell) ?? parseDate(cell, 'dmy') ?? parseDate(cell, 'mdy')) !== null,
  );
}
