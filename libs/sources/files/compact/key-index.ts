import { NumberList } from './number-list';

const { imul } = Math;
const FIRST_CAPACITY = 256;
/** A slot holds its key's number plus one, and in the other bits enough of the fingerprint to rule out most keys. */
const NUMBER_BITS = (1 << 25) - 1;

/**
 * Numbers keys from 0 in the order of their arrival, in about 16 bytes each. It keeps a 64-bit fingerprint and
 * not the key: among three million keys, two share one about once in four million runs.
 */
export class KeyIndex {
  private slots = new Int32Array(FIRST_CAPACITY);
  private readonly highs = new NumberList();
  private readonly lows = new NumberList();
  private high = 0;
  private low = 0;

  get size(): number {
    return this.highs.length;
  }

  /** -1 for a key that was never added. */
  indexOf(key: string): number {
    return this.size === 0 ? -1 : ((this.slots[this.slotOf(key)] ?? 0) & NUMBER_BITS) - 1;
  }

  has(key: string): boolean {
    return this.indexOf(key) >= 0;
  }

  /** The key's number, old or new. */
  add(key: string): number {
    const slot = this.slotOf(key);
    const known = this.slots[slot];
    if (known) return (known & NUMBER_BITS) - 1;
    if (this.size === NUMBER_BITS) throw new RangeError(`over the limit of ${NUMBER_BITS} lines to compare`);
    this.lows.push(this.low);
    this.slots[slot] = (this.high & ~NUMBER_BITS) | (this.highs.push(this.high) + 1);
    if (this.size * 4 > this.slots.length * 3) this.grow();
    return this.size - 1;
  }

  /** Adds the key, and tells whether it is new. */
  addNew(key: string): boolean {
    const { size } = this;
    return this.add(key) === size;
  }

  /** The key's slot, or the empty one where it belongs. */
  private slotOf(key: string): number {
    this.fingerprint(key);
    const mask = this.slots.length - 1;
    for (let slot = this.low & mask; ; slot = (slot + 1) & mask) {
      const held = this.slots[slot] ?? 0;
      if (held === 0) return slot;
      if (((held ^ this.high) & ~NUMBER_BITS) !== 0) continue;
      const index = (held & NUMBER_BITS) - 1;
      if (this.lows.at(index) === this.low && this.highs.at(index) === this.high) return slot;
    }
  }

  /** Each step can be undone and feeds both halves, so no difference between two keys is lost on the way. */
  private fingerprint(key: string): void {
    let high = 0x243f6a88 ^ key.length;
    let low = 0x13198a2e;
    for (let at = 0; at < key.length + 2; at++) {
      low = imul(low ^ (at < key.length ? key.charCodeAt(at) : 0), 0x9e3779b1);
      high = imul(high ^ low ^ (low >>> 15), 0x85ebca6b);
      high ^= high >>> 13;
      low = (((low << 13) | (low >>> 19)) + high) | 0;
    }
    this.high = high;
    this.low = low;
  }

  private grow(): void {
    this.slots = new Int32Array(this.slots.length * 2);
    const mask = this.slots.length - 1;
    for (let index = 0; index < this.size; index++) {
      let slot = this.lows.at(index) & mask;
      while (this.slots[slot]) slot = (slot + 1) & mask;
      this.slots[slot] = (this.highs.at(index) & ~NUMBER_BITS) | (index + 1);
    }
  }
}

/** A map from keys to whole numbers. */
export class KeyedNumbers {
  private readonly keys = new KeyIndex();
  private readonly values = new NumberList();

  get(key: string): number | undefined {
    const index = this.keys.indexOf(key);
    return index < 0 ? undefined : this.values.at(index);
  }

  /** Returns the number that the key had before. */
  set(key: string, value: number): number | undefined {
    const index = this.keys.add(key);
    const before = index < this.values.length ? this.values.at(index) : undefined;
    this.values.set(index, value);
    return before;
  }

  /** How many times the key has been counted, with this one. */
  count(key: string): number {
    const index = this.keys.add(key);
    const count = this.values.at(index) + 1;
    this.values.set(index, count);
    return count;
  }
}
