import { type FieldType, fieldTypes, isPlainObject, quoted, Refusal } from '#domain/records';
import { dimensionNamed } from '../engine/selection/dimensions';
import { DIMENSION_NAMES } from '../engine/selection/read-selection';

const MAX_FILTERS = 100;
const OR = '~~';
const filterText = fieldTypes.text(20_000);

const SCALAR = [{ type: 'string', nullable: true }, { type: 'number' }, { type: 'boolean' }];

/** Gives each filter as the text that a report's address would hold. A blank one filters nothing. */
export const filterMap: FieldType<Record<string, string>> = {
  schema: {
    type: 'object',
    additionalProperties: { oneOf: [...SCALAR, { type: 'array', items: { oneOf: SCALAR } }] },
    example: { region: 'eu', plan: ['basic', 'pro'] },
  },
  read(value) {
    if (!isPlainObject(value)) return new Refusal(`must be an object, not ${quoted(value)}`);
    if (Object.keys(value).length > MAX_FILTERS) return new Refusal(`has more than ${MAX_FILTERS} keys`);
    const filters: [string, string][] = [];
    for (const [name, given] of Object.entries(value)) {
      if (!dimensionNamed(name) || fieldTypes.identifier.read(name) instanceof Refusal)
        return new Refusal(`has the unknown key ${quoted(name)}. Valid ones: ${DIMENSION_NAMES.join(', ')}`);
      const text = Array.isArray(given) ? joined(given) : scalarText(given ?? '');
      if (text instanceof Refusal) return new Refusal(`has a value for ${name} that ${text.reason}`);
      filters.push([name, text]);
    }
    return Object.fromEntries(filters);
  },
};

function scalarText(value: unknown): string | Refusal {
  return filterText.read(typeof value === 'boolean' || typeof value === 'number' ? String(value) : value);
}

function joined(values: readonly unknown[]): string | Refusal {
  const words: string[] = [];
  for (const value of values) {
    const word = scalarText(value);
    if (word instanceof Refusal) return word;
    if (word.trim() !== '') words.push(word.trim());
  }
  if (words.length === 0) return new Refusal('lists nothing, and so would let everything through');
  // Spaces keep a value's own tilde, as in "~" for not set, from running into the separator.
  const separator = words.some((word) => word.endsWith('~')) ? ` ${OR} ` : OR;
  const text = words.join(separator);
  // Without a separator, "Real Estate" would also be read as two values.
  return filterText.read(words.length === 1 && /\s/.test(text) ? text + separator : text);
}
