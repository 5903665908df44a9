import type { Write } from '#platform/log';
import { Refusal } from '#domain/records';
import { encoded, type Encoded, type Identified, type RecordKind } from './record-kind';
import { type OnExisting, type Outcome, saveRecords } from './save-records';

/** Validates and saves rows within a write that the caller has begun. There is an outcome for each. */
export async function saveRows<R extends Identified>(
  write: Write,
  kind: RecordKind<R>,
  sourceId: string,
  rows: object[],
  onExisting?: OnExisting,
): Promise<Outcome[]> {
  const read = rows.map((row) => kind.reader.read(row));
  const valid = read.flatMap((record): Encoded<R>[] =>
    record instanceof Refusal ? [] : [encoded(kind, record)],
  );
  const outcomes = valid.length === 0 ? [] : await saveRecords(write, kind, sourceId, valid, onExisting);
  let next = 0;
  return read.map((record) => (record instanceof Refusal ? record : (outcomes[next++] as Outcome)));
}
