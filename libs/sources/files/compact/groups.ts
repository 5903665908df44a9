import { KeyIndex } from './key-index';
import { NumberList } from './number-list';

/** Sorts items into groups by key. Both are numbered from 0, so that their facts can lie in lists beside it. */
export class Groups {
  private readonly keys = new KeyIndex();
  /** Each group is a chain from its latest item back. Both lists hold an item's number plus one. */
  private readonly latest = new NumberList();
  private readonly previous = new NumberList();

  get size(): number {
    return this.keys.size;
  }

  /** Adds the next item, and returns its group. */
  add(key: string): number {
    const group = this.keys.add(key);
    this.latest.set(group, this.previous.push(this.latest.at(group)) + 1);
    return group;
  }

  /** -1 if no item has this key. */
  groupOf(key: string): number {
    return this.keys.indexOf(key);
  }

  latestOf(group: number): number {
    return this.latest.at(group) - 1;
  }

  /** The item of the same group that came before this one, or -1. */
  before(item: number): number {
    return this.previous.at(item) - 1;
  }

  /** In the order of their arrival. */
  itemsOf(group: number): number[] {
    const items: number[] = [];
    for (let item = this.latestOf(group); item >= 0; item = this.before(item)) items.push(item);
    return items.reverse();
  }
}
