import { Groups } from './groups';
import { KeyIndex } from './key-index';
import { TextList } from './text-list';

describe('collections outside the heap', () => {
  it('tells apart many keys that are nearly the same', () => {
    const keys = Array.from(
      { length: 200_000 },
      (_, index) => `cus_${index % 1000}\0${Math.floor(index / 1000)}`,
    );
    const index = new KeyIndex();
    expect(keys.every((key) => index.addNew(key))).toBe(true);
    expect(keys.every((key, position) => index.indexOf(key) === position)).toBe(true);
    expect([index.has('cus_1'), index.has(''), index.addNew(keys[5])]).toEqual([false, false, false]);
  });

  it('gives texts back across pages', () => {
    const texts = [
      '',
      'Müller 東京',
      'x'.repeat(300_000),
      '',
      ...Array.from({ length: 60_000 }, (_, index) => `é${index}`),
    ];
    const list = new TextList();
    expect(texts.map((text) => list.push(text)).map((index) => list.at(index))).toEqual(texts);
  });

  it("lists a group's items in order", () => {
    const groups = new Groups();
    for (const key of 'abaab') groups.add(key);
    expect([...'abc'].map((key) => groups.itemsOf(groups.groupOf(key)))).toEqual([[0, 2, 3], [1, 4], []]);
  });
});
