import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { cleanCell } from './cells';
import { CsvSplitter } from './csv-rows';

const withoutEmpty = (rows) => rows.filter((cells) => cells.some((cell) => cell !== ''));

function byCsvParse(text) {
  const options = { record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true, relax_quotes: true };
  return withoutEmpty(parse(text, options).map((cells) => cells.map(cleanCell)));
}

function bySplitter(pieces) {
  const splitter = new CsvSplitter(',');
  const rows = [...pieces.flatMap((piece) => splitter.split(piece)), ...splitter.split('', true)];
  return { rows, rest: splitter.rest };
}

describe('CsvSplitter', () => {
  it('gives what csv-parse gives, wherever the text is cut', () => {
    const unit = fc.constantFrom('a', 'é', ',', '\n', '\r', '\r\n', '"b"', '"c,\n"', 'd"e', '"f""g"');
    const property = fc.property(fc.string({ unit, maxLength: 12 }), fc.nat(30), (text, cut) => {
      const { rows, rest } = bySplitter([text.slice(0, cut), text.slice(cut)]);
      expect(rows).toEqual(bySplitter([text]).rows);
      if (rest === '') expect(withoutEmpty(rows)).toEqual(byCsvParse(text));
      else expect(() => byCsvParse(text)).toThrow('Quote Not Closed');
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it('takes a quote after a space for the start of a cell', () => {
    expect(bySplitter(['a , "b, c" ,d']).rows).toEqual([['a', 'b, c', 'd']]);
  });
});
