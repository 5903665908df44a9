import { detached } from '../compact/text-list';

const MAX_REMEMBERED = 10_000;
const LONGEST_REMEMBERED = 40;

/** For a reading that is costly, in a column that holds the same few words a million times. */
export function remembered<Meaning>(read: (text: string) => Meaning): (text: string) => Meaning {
  const meanings = new Map<string, { meaning: Meaning }>();
  return (text) => {
    const known = meanings.get(text);
    if (known) return known.meaning;
    if (text.length > LONGEST_REMEMBERED) return read(text);
    if (meanings.size === MAX_REMEMBERED) meanings.clear();
    const kept = detached(text);
    const meaning = read(kept);
    meanings.set(kept, { meaning });
    return meaning;
  };
}
