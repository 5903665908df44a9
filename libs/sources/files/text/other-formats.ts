import { FileError } from '../problems';

const SAVE_AS = 'Save its table as XLSX or CSV';
const BINARY_SIGNATURES: [hex: string, refusal: string][] = [
  [
    'd0cf11e0',
    'this is an old Excel workbook (.xls), or one with a password. Save it as XLSX with none, or as CSV',
  ],
  ['1f8b', 'this is a gzip archive. Unpack it first'],
  ['255044462d', `this is a PDF. ${SAVE_AS}`],
  ['50415231', `this is a Parquet file. ${SAVE_AS}`],
];

export function isZip(start: Buffer): boolean {
  return /^504b0(304|506)/.test(start.toString('hex', 0, 4));
}

export function isJson(head: string): boolean {
  return /^\s*(\{\s*(["'}]|$)|\[\s*([{[\]]|$))/.test(head);
}

export function refuseBinaryFormats(start: Buffer): void {
  const refusal = BINARY_SIGNATURES.find(([hex]) => start.toString('hex', 0, 8).startsWith(hex))?.[1];
  if (refusal) throw new FileError(refusal);
}

export function refuseOtherText(head: string): void {
  if (/^\s*<[?!a-z]/i.test(head)) throw new FileError(`this is HTML or XML. ${SAVE_AS}`);
  const [firstLine = ''] = /^(?:```|\/\/|\/\*|#).*/.exec(head) ?? [];
  if (firstLine && isJson(head.slice(firstLine.length)) && head.trim() !== firstLine.trim()) {
    throw new FileError('not valid JSON in line 1: remove the comment or code fence around the records');
  }
}
