import type { Place, Placed } from '#sources/files';
import { LIMITS } from '#domain/records';

export interface OutgoingRow extends Place {
  json: string;
}

const ROWS_PER_REQUEST = 5_000;

/** Records that wait to be sent to one endpoint. */
export class Outbox {
  private readonly rows: OutgoingRow[] = [];
  private bytes = 0;

  constructor(private readonly source: string | undefined) {}

  add(records: readonly Placed<object>[]): void {
    for (const { file, row, cells, record } of records) {
      const json = JSON.stringify(this.withoutNulls(record));
      this.rows.push({ file, row, cells, json });
      this.bytes += sizeOf(json);
    }
  }

  get isEmpty(): boolean {
    return this.rows.length === 0;
  }

  get isFull(): boolean {
    return this.rows.length >= ROWS_PER_REQUEST || this.bytes >= LIMITS.bytesPerRequest;
  }

  /** The oldest rows, as many as one request may carry. */
  take(): OutgoingRow[] {
    let count = 0;
    let bytes = 0;
    for (const { json } of this.rows) {
      const size = sizeOf(json);
      if (count === ROWS_PER_REQUEST || (count > 0 && bytes + size >= LIMITS.bytesPerRequest)) break;
      count++;
      bytes += size;
    }
    this.bytes -= bytes;
    return this.rows.splice(0, count);
  }

  /** Most of a line's fields are null, and the server reads an absent field the same way. */
  private withoutNulls(record: object): Record<string, unknown> {
    const fields: Record<string, unknown> = { data_source: this.source };
    for (const name in record) {
      const value: unknown = record[name as keyof object];
      if (value !== null) fields[name] = value;
    }
    return fields;
  }
}

/** With the comma or bracket that follows it. */
function sizeOf(json: string): number {
  return Buffer.byteLength(json) + 1;
}
