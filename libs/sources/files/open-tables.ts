import { openJsonTables } from './json/json-tables';
import type { ReadOptions } from './options';
import type { Spool } from './spool';
import type { Table } from './table';
import { openCsvTable } from './text/csv-table';
import { decode, detectEncoding, WESTERN_CODE_PAGE } from './text/encoding';
import { type ByteSource, firstChunk } from './text/local-file';
import { isJson, isZip, refuseBinaryFormats, refuseOtherText } from './text/other-formats';
import { openXlsxTables } from './xlsx/xlsx-tables';

const HEAD_LENGTH = 64 * 1024;

/** The tables in a file. Its content tells its format, since a pipe or an upload has no name to go by. */
export async function openTables(source: ByteSource, options: ReadOptions, spool: Spool): Promise<Table[]> {
  const start = await firstChunk(source);
  if (isZip(start)) return openXlsxTables(source, options, spool);
  refuseBinaryFormats(start);
  const encoding = await detectEncoding(source, options.encoding);
  const read = () => decode(source, encoding);
  const file = { name: source.name, encoding, head: await headOf(read()), read };
  refuseOtherText(file.head);
  const tables = isJson(file.head)
    ? await openJsonTables(file, options, spool)
    : [openCsvTable(file, options)];
  if (encoding === WESTERN_CODE_PAGE && !options.encoding) {
    tables[0]?.notes.add(`not UTF-8, so read as ${encoding}. If names look wrong, pass --encoding`);
  }
  return tables;
}

async function headOf(text: AsyncIterable<string>): Promise<string> {
  let head = '';
  for await (const piece of text) if ((head += piece).length >= HEAD_LENGTH) break;
  return head;
}
