// A filter as the API writes it: values apart by ~~, and ~ before each that is unwanted.
import { NOT_SET } from '../../format/words';

const OR = '~~';
const ANY_VALUE = '*';

export interface Condition {
  test: 'is' | 'is not' | 'is set' | 'is not set';
  values: string[];
}

export function writeFilter({ test, values }: Condition): string {
  if (test === 'is set') return ANY_VALUE;
  if (test === 'is not set') return NOT_SET;
  const words = values.map((value) => (test === 'is not' ? `~${value}` : value));
  // A value with spaces could be read as several, unless a separator follows.
  return words.join(OR) + (words.length === 1 && /[\s,]/.test(words.join()) ? OR : '');
}

/** Null for a filter that the editor cannot express, such as one that wants some values and excludes others. */
export function readFilter(text: string): Condition | null {
  if (text === ANY_VALUE) return { test: 'is set', values: [] };
  if (text === NOT_SET) return { test: 'is not set', values: [] };
  if (!text.includes(OR) && /[\s,]/.test(text)) return null;
  const words = text.split(OR).filter(Boolean);
  if (words.includes(NOT_SET) || words.includes(ANY_VALUE)) return null;
  const unwanted = words.filter((word) => word.startsWith('~'));
  if (unwanted.length === 0) return { test: 'is', values: words };
  return unwanted.length === words.length
    ? { test: 'is not', values: words.map((word) => word.slice(1)) }
    : null;
}

/** The filter that passes one key of a breakdown. */
export const filterForKey = (key: string) =>
  key === NOT_SET ? key : writeFilter({ test: 'is', values: [key] });
