import { CsvError, parse } from 'csv-parse/sync';
import { quoted } from '#domain/records';
import type { EcbQuotes } from './ecb-quotes';
import { rateDay } from './rate-fields';
import { RateInputError, required } from './rate-input-error';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
/** The header's first cell and the delimiter after it. A spreadsheet may have saved another than the comma. */
const HEADER_START = /^[ "]{0,9}date[ "]{0,9}([,;\t|])/im;

/** A `Date` column, then one column for each currency. */
export function readEcbCsv(text: string, quotes: EcbQuotes): void {
  const start = HEADER_START.exec(text);
  if (!start?.[1]) {
    throw new RateInputError(
      "This is not one of the ECB's eurofxref files: expected a ZIP, XML, or CSV whose header is Date,USD,JPY,...",
    );
  }
  const linesAbove = text.slice(0, start.index).split(/\r\n|\r|\n/).length - 1;
  const [header = [], ...rows] = rowsOf(text.slice(start.index), start[1]);
  const codes = header.slice(1);
  const stray = codes.find((code) => !/^([a-z]{3})?$/i.test(code));
  if (stray !== undefined)
    throw new RateInputError(`The column ${quoted(stray)} must be named by a currency code such as USD`);

  for (const [index, [date = '', ...cells]] of rows.entries()) {
    if (date === '' && cells.every((cell) => cell === '')) continue;
    const place = `Line ${linesAbove + index + 2}`;
    const day = required(`${place}: the date`, rateDay.read(isoDate(date)));
    // A row that was cut short or shifted would give a wrong rate, or one currency's to another.
    if (cells.length < codes.length || cells.some((cell, column) => cell !== '' && !codes[column]))
      throw new RateInputError(`${place}: its cells do not line up with the header's columns`);
    for (const [column, code] of codes.entries()) quotes.add(place, day, code, cells[column] ?? '');
  }
}

function rowsOf(text: string, delimiter: string): string[][] {
  try {
    return parse(text, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
    }).map((cells) => cells.map((cell) => cell.trim()));
  } catch (error) {
    throw error instanceof CsvError ? new RateInputError(`The CSV cannot be read: ${error.message}`) : error;
  }
}

/** The one-day file writes "3 January 2025". */
function isoDate(text: string): string {
  const [, day, name = '', year] = /^(\d\d?) ([a-z]+) (\d{4})$/i.exec(text) ?? [];
  const month = MONTHS.indexOf(name.toLowerCase()) + 1;
  return month > 0 ? `${year}-${month}-${day}` : text;
}
