import { isPlainObject, quoted } from '#domain/collections';
import { type FieldType, Refusal } from './field-types';

export interface Field<T> {
  type: FieldType<T>;
  description: string;
  /** The field's other accepted name. */
  alias?: string;
  required?: boolean;
  /** How a patch combines with the stored value, if it does not just replace it. */
  merge?(stored: T, given: unknown): unknown;
}

export type Fields<R> = { [Name in keyof R]-?: Field<NonNullable<R[Name]>> };

/** Says where a row goes, and is no part of the record. */
const ROUTING_FIELDS = new Set(['data_source', 'source_id']);
const MAX_NOTED_UNKNOWN_FIELDS = 20;

/** Turns untrusted rows into records by a table of fields. Decorators cost too much for bulk rows. */
export class RecordReader<R extends { id: string }> {
  private readonly bySpelling = new Map<string, { name: string; type: FieldType<unknown> }>();
  private readonly required: string[] = [];
  private readonly blank: Record<string, unknown>;

  /** `finish` applies defaults and the checks that span fields. */
  constructor(
    readonly fields: Fields<R>,
    private readonly finish: (record: R) => R | Refusal,
  ) {
    const entries = Object.entries<Field<unknown>>(fields);
    this.blank = Object.fromEntries(entries.map(([name]) => [name, null]));
    for (const [name, { type, alias, required }] of entries) {
      this.bySpelling.set(name, { name, type });
      if (alias) this.bySpelling.set(alias, { name, type });
      if (required) this.required.push(name);
    }
  }

  /** Null and blank text count as absent. Names that are no field are added to `unknownFields`. */
  read(row: unknown, unknownFields?: Set<string>): R | Refusal {
    if (!isPlainObject(row)) return new Refusal(`A row must be an object, not ${quoted(row)}`);
    const record = { ...this.blank };
    for (const spelling in row) {
      const field = this.bySpelling.get(spelling);
      if (!field) {
        if (unknownFields && unknownFields.size < MAX_NOTED_UNKNOWN_FIELDS && !ROUTING_FIELDS.has(spelling)) {
          unknownFields.add(spelling);
        }
        continue;
      }
      const given = row[spelling];
      if (given === null || given === undefined || (typeof given === 'string' && given.trim() === ''))
        continue;
      const value = field.type.read(given);
      if (value instanceof Refusal) return new Refusal(`${this.label(field.name, spelling)} ${value.reason}`);
      const earlier = record[field.name];
      if (earlier !== null && JSON.stringify(earlier) !== JSON.stringify(value)) {
        return new Refusal(`${this.bothNames(field.name)} is given twice, with different values`);
      }
      record[field.name] = value;
    }
    for (const name of this.required) {
      if (record[name] === null) return new Refusal(`${this.bothNames(name)} is required`);
    }
    return this.finish(record as R);
  }

  /** `record` with the fields that `patch` names replaced, under either spelling. Null clears a field. */
  patch(record: R, patch: Record<string, unknown>, unknownFields?: Set<string>): R | Refusal {
    const kept = new Map<string, unknown>(Object.entries(record));
    const changes = Object.entries(patch).map(([spelling, given]): [string, unknown] => {
      const name = this.bySpelling.get(spelling)?.name as (keyof R & string) | undefined;
      if (name === undefined) return [spelling, given];
      kept.delete(name);
      const field: Field<unknown> = this.fields[name];
      return [spelling, field.merge ? field.merge(record[name], given) : given];
    });
    return this.read(Object.fromEntries([...kept, ...changes]), unknownFields);
  }

  private label(name: string, spelling: string): string {
    return name === spelling ? name : `${spelling} (${name})`;
  }

  private bothNames(name: string): string {
    const { alias } = this.fields[name as keyof R];
    return alias ? `${name} (or ${alias})` : name;
  }
}
