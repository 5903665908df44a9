import { NumberList } from './number-list';

const PAGE_BYTES = 256 * 1024;
const MAX_BYTES_PER_UNIT = 3;

/** A growing list of texts outside the heap. */
export class TextList {
  private readonly pages: Buffer[] = [];
  private readonly pageNumbers = new NumberList();
  private readonly ends = new NumberList();
  private used = 0;

  get length(): number {
    return this.ends.length;
  }

  at(index: number): string {
    const pageNumber = this.pageNumbers.at(index);
    const start = index > 0 && this.pageNumbers.at(index - 1) === pageNumber ? this.ends.at(index - 1) : 0;
    return this.pages[pageNumber]?.toString('utf8', start, this.ends.at(index)) ?? '';
  }

  /** Returns the text's index. */
  push(text: string): number {
    const room = text.length * MAX_BYTES_PER_UNIT;
    let page = this.pages.at(-1);
    if (!page || this.used + room > page.length) {
      this.pages.push((page = Buffer.allocUnsafeSlow(Math.max(PAGE_BYTES, room))));
      this.used = 0;
    }
    this.used += page.write(text, this.used);
    this.pageNumbers.push(this.pages.length - 1);
    return this.ends.push(this.used);
  }
}

/** A copy that is safe to keep: a cell is a slice of its part of the file, and would hold all of that in memory. */
export function detached(text: string): string {
  return Buffer.from(text, 'utf16le').toString('utf16le');
}
