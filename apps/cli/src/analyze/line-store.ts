import { detached, KeyedNumbers, NumberList, TextList } from '#libs/files';
import { type Invoice, invoiceReader } from '#libs/records';

type Value = Invoice[keyof Invoice];

/** Past this many, a field's values are mostly different ones, such as times, and sharing them saves nothing. */
const MAX_SHARED_VALUES = 100_000;

/** One field of every line, as a number that names a shared value or, below zero, a text of its own. */
class FieldStore {
  private readonly codes = new NumberList();
  private readonly shared: Value[] = [null];
  private readonly sharedCodes = new Map<Value, number>([[null, 0]]);
  private readonly texts = new TextList();

  constructor(
    readonly name: keyof Invoice,
    private readonly maxShared = name === 'id' ? 0 : MAX_SHARED_VALUES,
  ) {}

  at(line: number): Value {
    const code = this.codes.at(line);
    return code < 0 ? this.texts.at(~code) : (this.shared[code] ?? null);
  }

  set(line: number, value: Value): void {
    // A field that no line has takes no room.
    if (value !== null || line < this.codes.length) this.codes.set(line, this.codeOf(value));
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

/** Lines by id, kept field by field in a fraction of the memory that objects take. */
export class LineStore {
  private readonly fields = (Object.keys(invoiceReader.fields) as (keyof Invoice)[]).map((name) => new FieldStore(name));
  private readonly positions = new KeyedNumbers();
  private count = 0;

  /** Replaces an earlier line with the same id. */
  put(line: Invoice): void {
    let position = this.positions.get(line.id);
    if (position === undefined) this.positions.set(line.id, (position = this.count++));
    for (const field of this.fields) field.set(position, line[field.name]);
  }

  /** Each is a view that reads its fields from the store, so it can be read but not spread or changed. */
  *lines(): Generator<Invoice> {
    class View {
      constructor(readonly position: number) {}
    }
    for (const field of this.fields) {
      Object.defineProperty(View.prototype, field.name, {
        get(this: View) {
          return field.at(this.position);
        },
      });
    }
    for (let position = 0; position < this.count; position++) yield new View(position) as unknown as Invoice;
  }
}
