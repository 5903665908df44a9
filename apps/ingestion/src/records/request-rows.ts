import { ApiError, invalidRequest } from '#platform/http';
import { fieldTypes, isPlainObject, LIMITS, quoted, Refusal } from '#domain/records';

export interface RequestRows {
  rows: unknown[];
  /** The source that a wrapping object names for all of its rows. */
  source: string | null;
}

/** A body is one record, an array, or an array under the plural's name. */
export function rowsOf(body: unknown, plural: string): RequestRows {
  const shapes = `one record, an array, or {"${plural}": [...]}`;
  if (Array.isArray(body)) return { rows: withinLimit(body), source: null };
  if (!isPlainObject(body))
    throw invalidRequest(`The body must be ${shapes}, not ${quoted(body ?? 'empty')}`);
  // A record may have a field of that name which is none of ours, but then it has an id too.
  if (!(plural in body) || 'id' in body) return { rows: [body], source: null };
  const rows = body[plural];
  if (!Array.isArray(rows)) throw invalidRequest(`${plural} must be an array, not ${quoted(rows)}`);
  return { rows: withinLimit(rows), source: accepted(sourceNamedIn(body)) };
}

export function sourceNamedIn(row: unknown): string | null | Refusal {
  const named = isPlainObject(row) ? (row.data_source ?? row.source_id ?? '') : '';
  if (named === '') return null;
  const reference = fieldTypes.identifier.read(named);
  return reference instanceof Refusal ? new Refusal(`data_source ${reference.reason}`) : reference;
}

/** The id under which a row's result is reported, even if the row is refused. */
export function idNamedIn(row: unknown): string | null {
  const id = isPlainObject(row) ? fieldTypes.identifier.read(row.id ?? row.external_id) : null;
  return id instanceof Refusal ? null : id;
}

/** For a request about one record, where a refusal is the request's own. */
export function accepted<T>(value: T | Refusal): T {
  if (value instanceof Refusal) throw invalidRequest(value.reason);
  return value;
}

function withinLimit(rows: unknown[]): unknown[] {
  if (rows.length <= LIMITS.rowsPerRequest) return rows;
  throw new ApiError(
    413,
    'too_many_rows',
    `The body has ${rows.length} rows, over the limit of ${LIMITS.rowsPerRequest}. Send them in several requests.`,
  );
}
