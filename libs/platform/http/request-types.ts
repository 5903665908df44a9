// Field types for small request bodies, beyond those that imported rows have.
import { monthNumberOf, spelledDay, Zone } from '#domain/calendar';
import { type FieldType, fieldTypes, isPlainObject, quoted, Refusal } from '#domain/records';

const MAX_METADATA_BYTES = 8_192;
/** Without commas, quotes, brackets or white space, so that it can never name a second recipient. */
const MAIL_ADDRESS = /^[^\s\p{C}@,;:<>()[\]"\\]+@[\p{L}\p{N}](?:[\p{L}\p{N}.-]*[\p{L}\p{N}])?$/u;

/** Reads as `type` does, then passes the value through `finish`. */
export function refined<T, U>(type: FieldType<T>, finish: (value: T) => U | Refusal): FieldType<U> {
  return {
    schema: type.schema,
    read(value) {
      const read = type.read(value);
      return read instanceof Refusal ? read : finish(read);
    },
  };
}

export function orNull<T>(type: FieldType<T>): FieldType<T | null> {
  return {
    schema: { ...type.schema, nullable: true },
    read: (value) => (value === null ? null : type.read(value)),
  };
}

export function listOf<T>(type: FieldType<T>, maxItems: number): FieldType<T[]> {
  return {
    schema: { type: 'array', items: type.schema, maxItems },
    read(value) {
      if (!Array.isArray(value)) return new Refusal(`must be an array, not ${quoted(value)}`);
      if (value.length > maxItems) return new Refusal(`has more than ${maxItems} items`);
      const items = value.map((item) => type.read(item));
      const bad = items.findIndex((item) => item instanceof Refusal);
      return bad < 0 ? (items as T[]) : new Refusal(`item ${bad + 1} ${(items[bad] as Refusal).reason}`);
    },
  };
}

/** A list without repeats. */
export function setOf<T>(type: FieldType<T>, maxItems: number): FieldType<T[]> {
  return refined(listOf(type, maxItems), (items) => [...new Set(items)]);
}

/** An object with any keys. */
export function mapOf<T>(type: FieldType<T>, maxKeys: number): FieldType<Map<string, T>> {
  return {
    schema: { type: 'object', additionalProperties: type.schema },
    read(value) {
      if (!isPlainObject(value)) return new Refusal(`must be an object, not ${quoted(value)}`);
      if (Object.keys(value).length > maxKeys) return new Refusal(`has more than ${maxKeys} keys`);
      const entries = new Map<string, T>();
      for (const [key, given] of Object.entries(value)) {
        const name = fieldTypes.label.read(key);
        if (name instanceof Refusal) return new Refusal(`has a key that ${name.reason}`);
        const read = type.read(given);
        if (read instanceof Refusal) return new Refusal(`${quoted(key)} ${read.reason}`);
        entries.set(key, read);
      }
      return entries;
    },
  };
}

type Shape = Record<string, FieldType<unknown>>;
type ValuesOf<S extends Shape> = { [Name in keyof S]: S[Name] extends FieldType<infer T> ? T : never };

/** An object with these fields and no others. */
export function objectOf<S extends Shape, Required extends keyof S & string = never>(
  shape: S,
  required: Required[] = [],
): FieldType<Partial<ValuesOf<S>> & Pick<ValuesOf<S>, Required>> {
  const properties = Object.fromEntries(Object.entries(shape).map(([name, { schema }]) => [name, schema]));
  return {
    schema: { type: 'object', properties },
    read(value) {
      if (!isPlainObject(value)) return new Refusal(`must be an object, not ${quoted(value)}`);
      const missing = required.find((name) => value[name] === undefined);
      if (missing) return new Refusal(`needs ${missing}`);
      const fields: Record<string, unknown> = {};
      for (const [name, given] of Object.entries(value)) {
        if (!Object.hasOwn(shape, name))
          return new Refusal(`has no field ${quoted(name)}. Valid ones: ${Object.keys(shape).join(', ')}`);
        const read = (fields[name] = shape[name]?.read(given));
        if (read instanceof Refusal) return new Refusal(`${name} ${read.reason}`);
      }
      return fields as ValuesOf<S>;
    },
  };
}

/** UTC unless it says otherwise. */
export const instant = refined(fieldTypes.timestamp, (timestamp) => new Date(Zone.UTC.instantOf(timestamp)));

/** Read as its number, counted from January of the year 0. */
export const month: FieldType<number> = {
  schema: { type: 'string', pattern: '^\\d{4}-\\d{2}', example: '2025-03' },
  read(value) {
    const day = /^\d{4}-\d{2}(-01)?$/.test(String(value))
      ? fieldTypes.timestamp.read(`${String(value).slice(0, 7)}-01`)
      : null;
    return day === null || day instanceof Refusal
      ? new Refusal(`must be a month such as 2025-03, not ${quoted(value)}`)
      : monthNumberOf(spelledDay(day));
  },
};

export function isMailAddress(text: string): boolean {
  return text.length <= 254 && MAIL_ADDRESS.test(text);
}

/** In lower case. */
export const email = refined(fieldTypes.identifier, (text) =>
  isMailAddress(text.trim())
    ? text.trim().toLowerCase()
    : new Refusal(`must be a mail address, not ${quoted(text)}`),
);

export const webAddress = refined(fieldTypes.text(), (text) => {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text))
    return new Refusal('must be an http:// or https:// address');
  const { username, password } = new URL(text);
  return username || password ? new Refusal('must not hold a user name or password') : text;
});

/** A name that programs use. */
export const code = refined(fieldTypes.text(100), (text) =>
  /^[A-Za-z0-9][\w.:-]*$/.test(text)
    ? text
    : new Refusal(`must be letters, digits, dots, colons, dashes and underscores, not ${quoted(text)}`),
);

/** The caller's own notes: any small object. */
export const metadata: FieldType<Record<string, unknown>> = {
  schema: { type: 'object', additionalProperties: true },
  read(value) {
    if (!isPlainObject(value)) return new Refusal(`must be an object, not ${quoted(value)}`);
    const tooLarge = new Refusal(`is larger than ${MAX_METADATA_BYTES} bytes as JSON`);
    try {
      const json = JSON.stringify(value);
      if (Buffer.byteLength(json) > MAX_METADATA_BYTES) return tooLarge;
      // PostgreSQL's JSON holds neither.
      return /(?<!\\)(?:\\\\)*\\u(?:0000|d[89a-f])/.test(json)
        ? new Refusal('contains a NUL character or half of a Unicode surrogate pair')
        : value;
    } catch {
      return tooLarge;
    }
  },
};
