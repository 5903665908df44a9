// Everything by which a report can be filtered or broken down. A new dimension is one entry here.
import { type Day, formatDay, INTERVALS } from '#domain/calendar';
import type { Parameters } from '#platform/database';
import type { LineTraits } from '#domain/metrics';
import { type Movement, MOVEMENT_TYPES, SUBTYPE_DETAILS, SUBTYPES } from '#domain/mrr';
import { CUSTOMER_STATUSES } from '#platform/read-models';
import { type FieldType, fieldTypes, PRICING_MODELS, quoted, Refusal } from '#domain/records';
import type { PlanCatalog } from './plan-catalog';
import { MARKETS, REGIONS } from './regions';

/** What a workspace's dimensions take their values from. */
export interface Vocabulary {
  plans: PlanCatalog;
  sources: { id: string; name: string; type: string }[];
  today: Day;
}

interface Common {
  description: string;
  /** The stored values that one word of a filter stands for. By default, itself. */
  expand?: (word: string, vocabulary: Vocabulary) => string[] | Refusal;
  /**
   * Spaces separate a filter's values, unless they are `text`. With `either`, "Real Estate" is that value if
   * a customer has it, and else also each of its words; with `if unknown`, it is its words only if there is no such value.
   */
  spaces?: 'text' | 'either' | 'if unknown';
  label?: (key: string, vocabulary: Vocabulary) => string | undefined;
}

/** An attribute of the customer, as SQL over a row of `customers`. `bucketSql` is for breakdowns, if they are coarser. */
export interface CustomerDimension extends Common {
  of: 'customer';
  sql: (parameters: Parameters, vocabulary: Vocabulary) => string;
  bucketSql?: (parameters: Parameters, vocabulary: Vocabulary) => string;
}

/** An attribute of an invoice line, and so of the MRR that it gives. */
export interface LineDimension extends Common {
  of: 'line';
  valueOf: (line: LineTraits, sourceId: string, vocabulary: Vocabulary) => string | null;
}

export interface MovementDimension extends Common {
  of: 'movement';
  valueOf: (movement: Pick<Movement, 'type' | 'subtype' | 'subtypeDetail'>) => string | null;
}

export type Dimension = CustomerDimension | LineDimension | MovementDimension;

export const CUSTOM_PREFIX = 'custom_';
const MAX_AGE_MONTHS = 2_400;
const MAX_LISTED = 30;

function as(type: FieldType<string | boolean>): (word: string) => string[] | Refusal {
  return (word) => {
    const value = type.read(word);
    return value instanceof Refusal ? value : [String(value)];
  };
}

const lowerCase = (word: string): string[] => [word.toLowerCase()];

export function notOneOf(word: string, valid: Iterable<string>): Refusal {
  const all = [...valid];
  const listed =
    all.slice(0, MAX_LISTED).join(', ') +
    (all.length > MAX_LISTED ? ` and ${all.length - MAX_LISTED} more` : '');
  return new Refusal(
    all.length === 0
      ? `cannot be ${quoted(word)}: there are none`
      : `must be one of ${listed}, not ${quoted(word)}`,
  );
}

function variableSql(key: string, parameters: Parameters): string {
  return `nullif(custom_variables ->> ${parameters.add(key)}::text, '')`;
}

function customDimension(key: string, spaces: Common['spaces'] = 'either'): CustomerDimension {
  return {
    of: 'customer',
    description: `The custom variable ${key}`,
    spaces,
    sql: (parameters) => variableSql(key, parameters),
  };
}

function countriesOf(word: string): string[] | Refusal {
  const country = fieldTypes.country.read(word);
  return (
    REGIONS.get(word.toLowerCase()) ??
    (country instanceof Refusal
      ? notOneOf(word, ['a country code such as US', ...REGIONS.keys()])
      : [country])
  );
}

function marketSql(parameters: Parameters): string {
  const cases = Object.entries(MARKETS).map(
    ([name, countries]) => `WHEN country = ANY (${parameters.add(countries)}) THEN '${name}'`,
  );
  return `CASE ${cases.join(' ')} END`;
}

function ageSql(parameters: Parameters, { today }: Vocabulary): string {
  const age = `age(${parameters.add(formatDay(today))}::timestamp, paid_started::timestamp)`;
  return `(extract(year FROM ${age}) * 12 + extract(month FROM ${age}))::int`;
}

function monthsIn(word: string): string[] | Refusal {
  const [, from, to] = /^(\d{1,4})-(\d{0,4})$/.exec(word) ?? [];
  const count = (to ? Number(to) : MAX_AGE_MONTHS) - Number(from);
  if (count > 0) return Array.from({ length: count }, (_, month) => String(Number(from) + month));
  return new Refusal(`must be a range of months such as 0-6, 6-12 or 12-, not ${quoted(word)}`);
}

/** The one item that has this id, else this name. Undefined if there is none. */
export function byIdOrName<Item extends { id: string; name: string }>(
  items: readonly Item[],
  word: string,
): Item | Refusal | undefined {
  const named = items.filter(({ name }) => name === word);
  const found = items.find(({ id }) => id === word) ?? (named.length > 1 ? undefined : named[0]);
  if (found || named.length === 0) return found;
  return new Refusal(
    `${quoted(word)} is the name of several; use one of their ids: ${named.map(({ id }) => id).join(', ')}`,
  );
}

function plansOf(word: string, { plans }: Vocabulary): string[] | Refusal {
  if (plans.names.has(word)) return [word];
  const group =
    byIdOrName(plans.groups, word) ??
    notOneOf(word, [...plans.names.keys(), ...plans.groups.map(({ id }) => id)]);
  return group instanceof Refusal ? group : group.plan_ids;
}

function sourcesOf(word: string, { sources }: Vocabulary): string[] | Refusal {
  const type = word.toLowerCase().replace('_', '-');
  const found = sources.filter((source) => [source.id, source.name].includes(word) || source.type === type);
  return found.length > 0
    ? found.map(({ id }) => id)
    : notOneOf(word, new Set(sources.flatMap(({ id, type: own }) => [own, id])));
}

export const DIMENSIONS = {
  customer: { of: 'customer', description: "A customer's id", spaces: 'text', sql: () => 'id' },
  country: {
    of: 'customer',
    description: 'Country codes or regions',
    expand: countriesOf,
    sql: () => 'country',
  },
  region: {
    of: 'customer',
    description: `Country codes, or ${[...REGIONS.keys()].join(', ')}`,
    expand: countriesOf,
    sql: () => 'country',
    bucketSql: marketSql,
  },
  market: {
    of: 'customer',
    description: `The custom variable market, else one of ${Object.keys(MARKETS).join(', ')} by country`,
    spaces: 'either',
    sql: (parameters) => `coalesce(${variableSql('market', parameters)}, ${marketSql(parameters)})`,
  },
  state: {
    of: 'customer',
    description: 'States or provinces',
    spaces: 'either',
    expand: lowerCase,
    sql: () => 'lower(state)',
  },
  industry: customDimension('industry'),
  channel: customDimension('channel'),
  size: customDimension('size'),
  age: {
    of: 'customer',
    description: 'Whole months from the first payment to today: 0-6, 6-12, 12-. The upper end is left out',
    expand: monthsIn,
    sql: (parameters, vocabulary) => `${ageSql(parameters, vocabulary)}::text`,
    bucketSql: (parameters, vocabulary) =>
      `(ARRAY['0-6', '6-12', '12-24', '24-'])[width_bucket(${ageSql(parameters, vocabulary)}, ARRAY[0, 6, 12, 24])]`,
  },
  status: {
    of: 'customer',
    description: `The customer's status now: ${CUSTOMER_STATUSES.join(', ')}`,
    expand: (word) =>
      word === 'all'
        ? [...CUSTOMER_STATUSES]
        : as(fieldTypes.oneOf(CUSTOMER_STATUSES, { cancelled: 'canceled' }))(word),
    sql: () => 'status',
  },
  cancel_reason: {
    of: 'customer',
    description: 'Why a customer who has left did so',
    spaces: 'either',
    sql: () => 'cancel_reason',
  },
  data_source: {
    of: 'customer',
    description: "Data sources' ids, names or types",
    spaces: 'if unknown',
    expand: sourcesOf,
    sql: () => 'source_id::text',
    label: (key, { sources }) => sources.find(({ id }) => id === key)?.name,
  },
  currency: {
    of: 'line',
    description: 'The currency billed',
    expand: as(fieldTypes.currency),
    valueOf: (line) => line.currency,
  },
  plan: {
    of: 'line',
    description: 'Ids of plans or of plan groups',
    spaces: 'if unknown',
    expand: plansOf,
    valueOf: (line) => line.planId,
    label: (key, { plans }) => plans.names.get(key),
  },
  plan_group: {
    of: 'line',
    description: "The id of a plan's group; of the first by name, if it is in several",
    expand: (word, { plans }) =>
      plans.groups.some(({ id }) => id === word)
        ? [word]
        : notOneOf(
            word,
            plans.groups.map(({ id }) => id),
          ),
    valueOf: ({ planId }, _, { plans }) => (planId === null ? null : (plans.groupsOf(planId)[0]?.id ?? null)),
    label: (key, { plans }) => plans.groups.find(({ id }) => id === key)?.name,
  },
  billing_freq: {
    of: 'line',
    description: INTERVALS.join(', '),
    expand: as(fieldTypes.oneOf(INTERVALS)),
    valueOf: ({ planId, source }, sourceId, { plans }) => plans.frequencyOf(source ?? sourceId, planId),
  },
  pricing_model: {
    of: 'line',
    description: PRICING_MODELS.join(', '),
    expand: as(fieldTypes.oneOf(PRICING_MODELS)),
    valueOf: ({ metered }) => (metered ? 'metered' : 'licensed'),
  },
  payment_method: {
    of: 'line',
    description: 'Such as visa or ach',
    spaces: 'either',
    expand: lowerCase,
    valueOf: ({ paymentMethod }) => paymentMethod?.toLowerCase() ?? null,
  },
  has_discount: {
    of: 'line',
    description: 'true or false',
    expand: as(fieldTypes.flag),
    valueOf: ({ discount }) => String(Boolean(discount)),
  },
  category: {
    of: 'movement',
    description: MOVEMENT_TYPES.join(', '),
    expand: as(fieldTypes.oneOf(MOVEMENT_TYPES)),
    valueOf: ({ type }) => type,
  },
  subtype: {
    of: 'movement',
    description: [...SUBTYPES, 'new', 'reactivation'].join(', '),
    expand: as(
      fieldTypes.oneOf([...SUBTYPES, 'new', 'reactivation'], { 'add-on': 'add_on', addon: 'add_on' }),
    ),
    valueOf: ({ type, subtype }) => subtype ?? type,
  },
  subtype_detail: {
    of: 'movement',
    description: [...SUBTYPE_DETAILS, 'new', 'reactivation'].join(', '),
    expand: as(fieldTypes.oneOf([...SUBTYPE_DETAILS, 'new', 'reactivation'])),
    valueOf: ({ type, subtypeDetail }) => subtypeDetail ?? type,
  },
} satisfies Record<string, Dimension>;

export type DimensionName = keyof typeof DIMENSIONS;

export function dimensionNamed(name: string): Dimension | undefined {
  if (Object.hasOwn(DIMENSIONS, name)) return DIMENSIONS[name as DimensionName];
  return name.startsWith(CUSTOM_PREFIX) && name !== CUSTOM_PREFIX
    ? customDimension(name.slice(CUSTOM_PREFIX.length), 'text')
    : undefined;
}
