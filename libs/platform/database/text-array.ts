export type Cell = string | number | bigint | boolean | null;

const TEXT_OID = 25;
const HEADER_BYTES = 20;

/** A `text[]` parameter in PostgreSQL's binary format, which spares both sides the quoting of every element. */
export function textArray(cells: readonly Cell[]): Buffer {
  let capacity = HEADER_BYTES;
  const texts = cells.map((cell) => {
    const text = cell === null || typeof cell === 'string' ? cell : String(cell);
    // A UTF-16 code unit takes three bytes at most; only long texts are worth measuring.
    capacity += 4 + (text === null ? 0 : text.length > 500 ? Buffer.byteLength(text) : text.length * 3);
    return text;
  });

  const buffer = Buffer.allocUnsafe(capacity);
  const header = {
    dimensions: 1,
    mayHaveNulls: 1,
    elementType: TEXT_OID,
    length: texts.length,
    firstIndex: 1,
  };
  let offset = Object.values(header).reduce((at, value) => buffer.writeInt32BE(value, at), 0);
  for (const text of texts) {
    const length = text === null ? -1 : buffer.write(text, offset + 4);
    offset = buffer.writeInt32BE(length, offset) + Math.max(length, 0);
  }
  return buffer.subarray(0, offset);
}
