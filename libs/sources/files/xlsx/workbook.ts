import { posix } from 'node:path';
import { TextList } from '../compact/text-list';
import { FILE_LIMITS, inMebibytes } from '../limits';
import { FileError } from '../problems';
import type { Archive } from './archive';
import { builtInFormat, type NumberFormat, parseFormat } from './number-formats';
import { RichText } from './rich-text';
import { isTrue, localName, readXml } from './xml';

export interface Sheet {
  name: string;
  path: string;
  isHidden: boolean;
}

/** All that is needed to read the cells of any sheet. */
export interface Workbook {
  sheets: Sheet[];
  countsFrom1904: boolean;
  /** Set by programs that write formulas without working them out. */
  needsCalculation: boolean;
  strings: TextList;
  /** By a cell's style. */
  formats: NumberFormat[];
}

interface Relation {
  id: string;
  type: string;
  path: string;
}

const MAX_INDEX_BYTES = 64 * 1024 ** 2;

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const pathOf = (relations: Relation[], type: string) => relations.find((each) => each.type === type)?.path;
  const path = pathOf(await relationsOf(archive, ''), 'officeDocument');
  if (!path || !/(^|\/)(xl\/|workbook)[^/]*\.xml$/i.test(path)) {
    throw new FileError(
      'this is a zip archive or another kind of document, and not an XLSX workbook. Unpack it, or save its table as XLSX or CSV',
    );
  }
  const relations = await relationsOf(archive, path);
  const sheetPaths = new Map(
    relations.filter(({ type }) => type === 'worksheet').map(({ id, path }) => [id, path]),
  );
  const workbook: Workbook = {
    sheets: [],
    countsFrom1904: false,
    needsCalculation: false,
    strings: await readStrings(archive, pathOf(relations, 'sharedStrings')),
    formats: await readFormats(archive, pathOf(relations, 'styles')),
  };
  await readXml(archive, withinLimit(archive, path, MAX_INDEX_BYTES), {
    open(name, attributes) {
      if (name === 'workbookPr') workbook.countsFrom1904 ||= isTrue(attributes.date1904);
      if (name === 'calcPr') workbook.needsCalculation = isTrue(attributes.fullCalcOnLoad);
      if (name !== 'sheet') return;
      const [, id = ''] = Object.entries(attributes).find(([key]) => localName(key) === 'id') ?? [];
      const sheetPath = sheetPaths.get(id);
      // A chart has a sheet too, with no cells.
      if (sheetPath === undefined || workbook.sheets.some((sheet) => sheet.path === sheetPath)) return;
      const isHidden = (attributes.state ?? 'visible') !== 'visible';
      if (
        workbook.sheets.push({ name: attributes.name ?? '', path: sheetPath, isHidden }) >
        FILE_LIMITS.tablesPerFile
      ) {
        throw new FileError(`the workbook is over the limit of ${FILE_LIMITS.tablesPerFile} sheets`);
      }
    },
  });
  return workbook;
}

async function relationsOf(archive: Archive, part: string): Promise<Relation[]> {
  const folder = posix.dirname(part);
  const path = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  const relations: Relation[] = [];
  if (archive.sizeOf(path) === undefined) return relations;
  await readXml(archive, withinLimit(archive, path, MAX_INDEX_BYTES), {
    open(name, { Id: id = '', Type: type = '', Target: target = '' }) {
      if (name !== 'Relationship') return;
      relations.push({ id, type: posix.basename(type), path: posix.resolve('/', folder, target).slice(1) });
    },
  });
  return relations;
}

async function readStrings(archive: Archive, path: string | undefined): Promise<TextList> {
  const strings = new TextList();
  if (path === undefined || archive.sizeOf(path) === undefined) return strings;
  const rich = new RichText();
  await readXml(archive, withinLimit(archive, path, FILE_LIMITS.sharedStringBytes), {
    open: (name) => rich.open(name),
    text: (text) => rich.text(text),
    close(name) {
      if (name === 'si') strings.push(rich.take());
      else rich.close(name);
    },
  });
  return strings;
}

async function readFormats(archive: Archive, path: string | undefined): Promise<NumberFormat[]> {
  const byId = new Map<string, NumberFormat>();
  const ids: string[] = [];
  let section = '';
  if (path === undefined) return [];
  await readXml(archive, withinLimit(archive, path, MAX_INDEX_BYTES), {
    open(name, { numFmtId = '0', formatCode = '' }) {
      if (name === 'numFmts' || name === 'cellXfs') section = name;
      else if (name === 'numFmt' && section === 'numFmts') byId.set(numFmtId, parseFormat(formatCode));
      else if (name === 'xf' && section === 'cellXfs') ids.push(numFmtId);
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return ids.map((id) => byId.get(id) ?? builtInFormat(id));
}

function withinLimit(archive: Archive, path: string, limit: number): string {
  if ((archive.sizeOf(path) ?? 0) <= limit) return path;
  throw new FileError(
    `${path} in the workbook is over the limit of ${inMebibytes(limit)}. Save the sheet as CSV`,
  );
}
