import type { Parameters } from '#platform/database';
import { Refusal } from '#domain/records';
import type { Dimension, Vocabulary } from './dimensions';

/** In a filter and as a breakdown's key. */
export const NOT_SET = '~';
const ANY_VALUE = '*';
const NOT = '~';
export const OR = '~~';

/** A value passes if it is among the wanted ones (or none are named), and not among the unwanted. */
export class Filter {
  private readonly wanted = new Set<string | null>();
  private readonly unwanted = new Set<string | null>();
  private wantsAny = false;
  private namesWanted = false;

  private constructor(
    readonly name: string,
    readonly dimension: Dimension,
  ) {}

  static parse(name: string, dimension: Dimension, text: string, vocabulary: Vocabulary): Filter | Refusal {
    const filter = new Filter(name, dimension);
    for (const word of wordsOf(text.trim(), dimension, vocabulary)) {
      const isNegated = word.startsWith(NOT) && word !== NOT_SET;
      const values =
        word === NOT_SET
          ? [null]
          : word === ANY_VALUE
            ? []
            : expand(isNegated ? word.slice(1) : word, dimension, vocabulary);
      if (values instanceof Refusal) return new Refusal(`${name} ${values.reason}`);
      for (const value of values) (isNegated ? filter.unwanted : filter.wanted).add(value);
      filter.wantsAny ||= word === ANY_VALUE;
      filter.namesWanted ||= !isNegated;
    }
    return filter;
  }

  /** Passes one key of a breakdown, in which no sign has a meaning. */
  static ofKey(name: string, dimension: Dimension, key: string, vocabulary: Vocabulary): Filter | Refusal {
    const values = key === NOT_SET ? [null] : expand(key, dimension, vocabulary);
    if (values instanceof Refusal) return values;
    const filter = new Filter(name, dimension);
    for (const value of values) filter.wanted.add(value);
    filter.namesWanted = true;
    return filter;
  }

  /** The same test of another dimension. */
  on(dimension: Dimension): Filter {
    return Object.assign(new Filter(this.name, dimension), this, { dimension });
  }

  passes(value: string | null): boolean {
    return (
      (!this.namesWanted || this.wanted.has(value) || (this.wantsAny && value !== null)) &&
      !this.unwanted.has(value)
    );
  }

  /** The same test, of a SQL expression. */
  sql(value: string, parameters: Parameters): string {
    const among = (values: Set<string | null>): string =>
      `${value} = ANY (${parameters.add([...values].filter((one) => one !== null))}::text[])`;
    const isWanted = this.namesWanted && !this.wantsAny ? among(this.wanted) : 'true';
    return `CASE WHEN ${value} IS NULL THEN ${this.passes(null)} ELSE ${isWanted} AND NOT ${among(this.unwanted)} END`;
  }
}

function expand(word: string, dimension: Dimension, vocabulary: Vocabulary): string[] | Refusal {
  return dimension.expand?.(word, vocabulary) ?? [word];
}

/** `~~` always separates values. Whether spaces do is up to the dimension. */
function wordsOf(text: string, dimension: Dimension, vocabulary: Vocabulary): string[] {
  if (text.includes(OR)) return text.split(OR).flatMap((word) => word.trim() || []);
  const words = text.split(/\s+/);
  switch (dimension.spaces) {
    case 'text':
      return [text];
    case 'either':
      return text.lastIndexOf(NOT) === 0 ? [text] : [text, ...words];
    case 'if unknown':
      return expand(text.replace(/^~/, ''), dimension, vocabulary) instanceof Refusal ? words : [text];
    default:
      return text.split(/[\s,]+/).filter(Boolean);
  }
}
