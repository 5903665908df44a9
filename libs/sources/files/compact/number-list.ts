const PAGE_BITS = 14;
const PAGE_LENGTH = 1 << PAGE_BITS;

/** A growing list of numbers outside the heap. It grows by pages, so it is never held twice. */
export class NumberList {
  length = 0;
  private readonly pages: (Int32Array | Float64Array | undefined)[] = [];

  constructor(private readonly Page: Int32ArrayConstructor | Float64ArrayConstructor = Int32Array) {}

  /** Zero where nothing was set. */
  at(index: number): number {
    return this.pages[index >>> PAGE_BITS]?.[index & (PAGE_LENGTH - 1)] ?? 0;
  }

  set(index: number, value: number): void {
    (this.pages[index >>> PAGE_BITS] ??= new this.Page(PAGE_LENGTH))[index & (PAGE_LENGTH - 1)] = value;
    if (index >= this.length) this.length = index + 1;
  }

  /** Returns the value's index. */
  push(value: number): number {
    this.set(this.length, value);
    return this.length - 1;
  }
}
