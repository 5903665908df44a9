import { decode } from 'iconv-lite';

/** Rate files are ASCII, unless a Windows tool has saved one as UTF-16. Drops a byte-order mark. */
export function textOf(bytes: Buffer): string {
  return decode(bytes, bytes.subarray(0, 4).includes(0) ? 'utf-16' : 'utf-8');
}
