import { detached, NumberList, type Placed, TextList } from '#sources/files';
import { type Invoice, invoiceReader } from '#domain/records';

type Value = Invoice[keyof Invoice];

/** Past this many, a field's values are mostly different ones, such as times, and sharing them saves nothing. */
const MAX_SHARED_VALUES = 100_000;
const MAX_SHARED_BY_FIELD: Record<string, number> = { id: 0, customer_id: Infinity };

/** One field of every line, as a code that names a shared value or, below zero, a text of its own. */
class FieldStore {
  codes = new NumberList();
  readonly shared: Value[] = [null];
  private readonly sharedCodes = new Map<Value, number>([[null, 0]]);
  private readonly texts = new TextList();
  private lastValue: Value = null;
  private lastCode = 0;

  constructor(private readonly maxShared = MAX_SHARED_VALUES) {}

  at(line: number): Value {
    const code = this.codes.at(line);
    return code < 0 ? this.texts.at(~code) : (this.shared[code] ?? null);
  }

  set(line: number, value: Value): void {
    if (value !== this.lastValue) this.lastCode = this.codeOf((this.lastValue = value));
    this.codes.set(line, this.lastCode);
  }

  reorder(order: Int32Array): void {
    if (this.codes.length === 0) return;
    const codes = new NumberList();
    for (const line of order) codes.push(this.codes.at(line));
    this.codes = codes;
  }

  private codeOf(value: Value): number {
    if (typeof value === 'string' && this.shared.length > this.maxShared) return ~this.texts.push(value);
    let code = this.sharedCodes.get(value);
    if (code === undefined) {
      const kept = typeof value === 'string' ? detached(value) : value;
      this.sharedCodes.set(kept, (code = this.shared.push(kept) - 1));
    }
    return code;
  }
}

/** Lines, kept field by field in a fraction of the memory that objects take. */
export class LineStore {
  private readonly fields = Object.fromEntries(
    Object.keys(invoiceReader.fields).map((name) => [name, new FieldStore(MAX_SHARED_BY_FIELD[name])]),
  ) as Record<keyof Invoice, FieldStore>;
  /** Of each id that several lines have: the last of them. */
  private readonly replacements = new Map<Value, number>();
  private count = 0;

  add({ record, replaces }: Placed<Invoice>): void {
    if (replaces) this.replacements.set(detached(record.id), this.count);
    for (const name in record) {
      const value = record[name as keyof Invoice];
      // A field that no line has takes no room.
      if (value !== null) this.fields[name as keyof Invoice].set(this.count, value);
    }
    this.count++;
  }

  /** Call once, after the last line. Each is a view that reads from the store, and cannot be spread or changed. */
  lines(): Invoice[] {
    class View {
      constructor(readonly line: number) {}
    }
    const order = this.byCustomer();
    for (const [name, field] of Object.entries(this.fields)) {
      field.reorder(order);
      Object.defineProperty(View.prototype, name, {
        get(this: View) {
          return field.at(this.line);
        },
      });
    }
    return Array.from(order, (_, line) => new View(line) as unknown as Invoice);
  }

  /** The lines that were not replaced. A customer's are folded together, which is faster if they lie together. */
  private byCustomer(): Int32Array {
    const { id, customer_id: customers } = this.fields;
    const isKept = (line: number) =>
      this.replacements.size === 0 || (this.replacements.get(id.at(line)) ?? line) === line;
    const kept = new Int32Array(this.count).map((_, line) => line).filter(isKept);
    const next = new Int32Array(customers.shared.length + 1);
    const increment = (customer: number) => (next[customer] = (next[customer] ?? 0) + 1) - 1;
    for (const line of kept) increment(customers.codes.at(line) + 1);
    next.forEach((count, customer) => (next[customer] = count + (next[customer - 1] ?? 0)));
    const order = new Int32Array(kept.length);
    for (const line of kept) order[increment(customers.codes.at(line))] = line;
    return order;
  }
}
