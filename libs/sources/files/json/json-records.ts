import { parseJsonObject } from '#domain/records';
import { describeColumn } from '../columns/column';
import { FILE_LIMITS, inMebibytes } from '../limits';
import { FileError } from '../problems';
import { remembered } from '../values/remembered';
import { JsonCursor, type Reading } from './json-cursor';

export interface JsonRecord {
  /** The key of the list that holds it; empty for one at the top. */
  list: string;
  json: string;
  /** In JSON Lines. */
  line?: number;
}

const MAX_DEPTH = 8;
/** An object with one of these before any list is a record. Any other only wraps lists. */
const RECORD_FIELDS = new Set(['id', 'customer_id', 'invoice_id', 'invoice_number', 'subscription_id']);
const namesRecord = remembered((key) => RECORD_FIELDS.has(describeColumn(key, 0).field ?? ''));

/** True if the first or second line is a record by itself. Then a damaged line costs only that line. */
export function isJsonLines(head: string): boolean {
  const [first = '', second = ''] = head.trimStart().split(/[\r\n]+/, 2);
  const isRecord = (line: string) => {
    const object = parseJsonObject(line);
    return object !== null && !/\[\s*[{\]]/.test(line);
  };
  return first.startsWith('{') && !/[[{,:]\s*$/.test(first) && (isRecord(first) || isRecord(second));
}

export async function* recordsOfLines(text: AsyncIterable<string>): AsyncGenerator<JsonRecord[]> {
  let rest = '';
  let line = 0;
  const recordsOf = (lines: string[]) =>
    lines.map((json) => ({ list: '', json, line: ++line })).filter(({ json }) => json.trim() !== '');
  for await (const piece of text) {
    // A return at the very end may be half of a line ending.
    const lines = (rest + piece).split(/\r?\n|\r(?!$)/);
    rest = lines.pop() ?? '';
    yield recordsOf(lines);
    if (rest.length > FILE_LIMITS.bytesPerRow) {
      throw new FileError(`line ${line + 1} is over the limit of ${inMebibytes(FILE_LIMITS.bytesPerRow)}`);
    }
  }
  yield recordsOf([rest]);
}

/** The records of a list, of the lists inside an object, or of several such values one after the other. */
export class JsonDocument {
  /** The values beside the lists, by key, as JSON. */
  readonly besideLists = new Map<string, string>();
  private readonly cursor = new JsonCursor();
  private found: JsonRecord[] = [];

  async *records(text: AsyncIterable<string>): AsyncGenerator<JsonRecord[]> {
    const reading = this.values();
    reading.next(null);
    for await (const piece of text) {
      reading.next(piece);
      yield this.found;
      this.found = [];
    }
    reading.next(null);
    yield this.found;
  }

  private *values(): Reading<void> {
    const { cursor } = this;
    for (let next = yield* cursor.peek(); next !== ''; next = yield* cursor.peek()) {
      if (yield* cursor.skip('[')) {
        yield* this.list('');
      } else {
        const json = yield* this.object(0);
        if (json !== null) this.found.push({ list: '', json });
      }
    }
  }

  private *list(list: string): Reading<void> {
    const { cursor } = this;
    if (yield* cursor.skip(']')) return;
    do {
      const json = yield* cursor.value();
      this.found.push({ list, json });
    } while (yield* cursor.skip(','));
    yield* cursor.expect(']');
  }

  /** Returns the object's text, or null if it only wraps lists of records. */
  private *object(depth: number): Reading<string | null> {
    const { cursor } = this;
    const members: [key: string, json: string][] = [];
    let [isRecord, wraps, length] = [false, false, 0];
    yield* cursor.expect('{');
    if (yield* cursor.skip('}')) return '{}';
    do {
      if ((yield* cursor.peek()) !== '"') yield* cursor.expect('"');
      const key = (yield* cursor.value()).slice(1, -1);
      yield* cursor.expect(':');
      const json: string | null =
        isRecord || depth === MAX_DEPTH ? yield* cursor.value() : yield* this.member(key, depth);
      if (json === null) wraps = true;
      else members.push([key, json]);
      isRecord ||= json !== null && !wraps && namesRecord(key);
      this.refuseLong((length += key.length + (json?.length ?? 0) + 4));
    } while (yield* cursor.skip(','));
    yield* cursor.expect('}');
    if (!wraps) return `{${members.map(([key, json]) => `"${key}":${json}`).join()}}`;
    if (this.besideLists.size < FILE_LIMITS.columns)
      for (const [key, json] of members) this.besideLists.set(key, json);
    return null;
  }

  /** Returns the value's text, or null if it held records. */
  private *member(key: string, depth: number): Reading<string | null> {
    const { cursor } = this;
    if ((yield* cursor.peek()) === '{') return yield* this.object(depth + 1);
    if (!(yield* cursor.skip('['))) return yield* cursor.value();
    if ((yield* cursor.peek()) === '{') {
      yield* this.list(key);
      return null;
    }
    if (yield* cursor.skip(']')) return '[]';
    let values = yield* cursor.value();
    while (yield* cursor.skip(',')) this.refuseLong((values += `,${yield* cursor.value()}`).length);
    yield* cursor.expect(']');
    return `[${values}]`;
  }

  private refuseLong(length: number): void {
    if (length <= FILE_LIMITS.bytesPerRow) return;
    this.cursor.fail(
      `an object is over the limit of ${inMebibytes(FILE_LIMITS.bytesPerRow)}; put the records in a list`,
    );
  }
}
