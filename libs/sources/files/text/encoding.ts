import { isUtf8 } from 'node:buffer';
import { getDecoder } from 'iconv-lite';
import { FileError } from '../problems';
import { type ByteSource, firstChunk } from './local-file';

/** A file whose encoding is known. */
export interface TextFile {
  name: string;
  encoding: string;
  /** The start of its text. */
  head: string;
  read(): AsyncIterable<string>;
}

/** The only encoding that is ever guessed. */
export const WESTERN_CODE_PAGE = 'windows-1252';

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const UTF8_LETTER = /[\xc3-\xc5][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]/;
/** Western words are mostly ASCII, and five bytes have no meaning in their code page. */
const NOT_WESTERN = /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/;

/** A byte-order mark outranks `chosen`, which is given for all files at once. */
export async function detectEncoding(source: ByteSource, chosen?: string): Promise<string> {
  const head = await firstChunk(source);
  const start = head.subarray(0, 4).toString('hex');
  const marked = BYTE_ORDER_MARKS.find(([hex]) => start.startsWith(hex))?.[1];
  const known = marked ?? chosen ?? unmarkedUtf16(head);
  if (known) return known;
  if (await isAllUtf8(source)) return 'utf-8';
  for await (const chunk of source.read()) {
    const bytes = chunk.toString('latin1');
    if (UTF8_LETTER.test(bytes) || NOT_WESTERN.test(bytes)) {
      throw new FileError(
        `the text is not all UTF-8 or ${WESTERN_CODE_PAGE}. Save it as UTF-8, or name its encoding, ` +
          'such as --encoding windows-1251',
      );
    }
  }
  return WESTERN_CODE_PAGE;
}

/** The text, without its byte-order mark. */
export async function* decode(source: ByteSource, encoding: string): AsyncGenerator<string> {
  const decoder = getDecoder(encoding);
  for await (const chunk of source.read()) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

/** Delimiters and digits are ASCII, so UTF-16 shows as zeros in every other byte. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const sample = head.subarray(0, 2048);
  const zerosAt = (parity: number) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(odd - even) <= sample.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

async function isAllUtf8(source: ByteSource): Promise<boolean> {
  let unfinished: Buffer = Buffer.alloc(0);
  for await (const chunk of source.read()) {
    const bytes = unfinished.length > 0 ? Buffer.concat([unfinished, chunk]) : chunk;
    // The last character may continue in the next chunk.
    let cut = Math.max(0, bytes.length - 1);
    while (cut > 0 && cut > bytes.length - 4 && ((bytes[cut] ?? 0) & 0xc0) === 0x80) cut--;
    if (!isUtf8(bytes.subarray(0, cut))) return false;
    unfinished = bytes.subarray(cut);
  }
  return isUtf8(unfinished);
}
