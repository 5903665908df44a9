import { isPlainObject, quoted } from '#domain/collections';
import * as countries from 'i18n-iso-countries/index';
import englishCountryNames from 'i18n-iso-countries/langs/en.json';
import { FIRST_YEAR, parseTimestamp, type Timestamp, Zone } from '#domain/calendar';
import { currencyCode } from '#domain/money';
import { LIMITS } from './limits';

/** Why a value was refused, worded to follow the field's name. Returned, not thrown: bad rows come in bulk. */
export class Refusal {
  constructor(readonly reason: string) {}
}

export interface FieldType<T> {
  read(value: unknown): T | Refusal;
  /** The JSON Schema that OpenAPI shows. */
  schema: Record<string, unknown>;
}

export function text(maxLength: number = LIMITS.textLength): FieldType<string> {
  return {
    schema: { type: 'string', maxLength },
    read(value) {
      if (Number.isSafeInteger(value)) return String(value);
      if (typeof value !== 'string') return new Refusal(`must be text, not ${quoted(value)}`);
      if (value.length > maxLength) return new Refusal(`is longer than ${maxLength} characters`);
      if (value.includes('\0')) return new Refusal('contains a NUL character');
      if (!value.isWellFormed()) return new Refusal('contains half of a Unicode surrogate pair');
      return value;
    },
  };
}

export const identifier = text(LIMITS.idLength);

/** A short text that must say something. */
export const label: FieldType<string> = {
  schema: { ...identifier.schema, minLength: 1 },
  read: (value) =>
    typeof value === 'string' && value.trim() === ''
      ? new Refusal('must not be blank')
      : identifier.read(value),
};

export const timezone: FieldType<string> = {
  schema: { type: 'string', example: 'Europe/Berlin' },
  read: (value) =>
    typeof value === 'string' && Zone.isValid(value)
      ? value
      : new Refusal(`must be an IANA time zone such as Europe/Berlin or UTC, not ${quoted(value)}`),
};

export function wholeNumber(minimum: number, maximum: number, unit = ''): FieldType<number> {
  return {
    schema: { type: 'integer', minimum, maximum },
    read(value) {
      const number = typeof value === 'string' && /^-?\d+$/.test(value) ? Number(value) : value;
      if (typeof number !== 'number' || (Number.isFinite(number) && !Number.isInteger(number))) {
        return new Refusal(`must be a whole number${unit}, not ${quoted(value)}`);
      }
      if (number >= minimum && number <= maximum) return number + 0;
      return new Refusal(`must be between ${minimum} and ${maximum}, not ${quoted(value)}`);
    },
  };
}

export const minorUnits = wholeNumber(
  -LIMITS.amountMinorUnits,
  LIMITS.amountMinorUnits,
  ' of minor units (cents)',
);

export function oneOf<T extends string>(
  values: readonly T[],
  synonyms: Record<string, T> = {},
): FieldType<T> {
  const spellings = new Map<string, T>([
    ...values.map((value) => [value, value] as const),
    ...Object.entries(synonyms),
  ]);
  return {
    schema: { type: 'string', enum: values },
    read: (value) =>
      (typeof value === 'string'
        ? (spellings.get(value) ?? spellings.get(value.trim().toLowerCase()))
        : null) ?? new Refusal(`must be one of ${values.join(', ')}, not ${quoted(value)}`),
  };
}

export function keyOf<Key extends string>(table: Record<Key, unknown>): FieldType<Key> {
  return oneOf(Object.keys(table) as Key[]);
}

export const flag: FieldType<boolean> = {
  schema: { type: 'boolean' },
  read(value) {
    if (typeof value === 'boolean') return value;
    // Python writes True.
    if (typeof value === 'string' && /^(true|false)$/i.test(value)) return value.length === 4;
    return new Refusal(`must be true or false, not ${quoted(value)}`);
  },
};

export const timestamp: FieldType<Timestamp> = {
  schema: { type: 'string', example: '2025-01-31' },
  read: (value) =>
    (typeof value === 'string' ? parseTimestamp(value) : null) ??
    new Refusal(
      `must be a real date from ${FIRST_YEAR} on, such as 2025-01-31 or 2025-01-31T09:30:00Z, not ${quoted(value)}`,
    ),
};

export const currency: FieldType<string> = {
  schema: { type: 'string', example: 'usd' },
  read: (value) =>
    (typeof value === 'string' ? currencyCode(value) : null) ??
    new Refusal(`must be an ISO 4217 currency code such as usd, not ${quoted(value)}`),
};

countries.registerLocale(englishCountryNames);
const countryCodes = new Map<string, string>();
for (const [code, names] of Object.entries(countries.getNames('en', { select: 'all' }))) {
  for (const spelling of [...names, countries.alpha2ToAlpha3(code) ?? code, code]) {
    countryCodes.set(spelling.toLowerCase(), code);
  }
}

/** Takes a two- or three-letter code or an English name, and keeps the two-letter code. */
export const country: FieldType<string> = {
  schema: { type: 'string', example: 'US' },
  read: (value) =>
    (typeof value === 'string' ? countryCodes.get(value.trim().toLowerCase()) : null) ??
    new Refusal(`must be an ISO 3166 country code such as US, not ${quoted(value)}`),
};

const variableValue = text();

export const customVariables: FieldType<Record<string, string>> = {
  schema: { type: 'object', additionalProperties: { type: 'string' } },
  read(value) {
    if (!isPlainObject(value)) return new Refusal(`must be an object, not ${quoted(value)}`);
    const variables: [string, string][] = [];
    // Sorted, so that the same variables in another order are no change.
    for (const key of Object.keys(value).sort()) {
      const given = value[key];
      if (given === null || given === undefined) continue;
      const name = identifier.read(key);
      if (name instanceof Refusal) return new Refusal(`has a key that ${name.reason}`);
      const read = variableValue.read(
        typeof given === 'number' || typeof given === 'boolean' ? String(given) : given,
      );
      if (read instanceof Refusal) return new Refusal(`has a value for ${quoted(key)} that ${read.reason}`);
      variables.push([name, read]);
    }
    if (variables.length > LIMITS.customVariables)
      return new Refusal(`has more than ${LIMITS.customVariables} keys`);
    return Object.fromEntries(variables);
  },
};
