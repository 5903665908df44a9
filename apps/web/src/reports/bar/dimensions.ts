import { createContext, use } from 'react';
import { listing, useWholeList } from '../../api/listing';
import { useRead } from '../../api/reads';
import { kindLabel } from '../../format/movements';
import { countryName, humanize, NOT_SET } from '../../format/words';
import type { Option } from '../../forms/fields';
import { useSession } from '../../session/session';

const CUSTOM_PREFIX = 'custom_';

const OF_LINES: Record<string, string> = {
  plan: 'Plan',
  plan_group: 'Plan group',
  billing_freq: 'Billing interval',
  currency: 'Billed currency',
  payment_method: 'Payment method',
  pricing_model: 'Pricing model',
  has_discount: 'Discounted',
};

const OF_MOVEMENTS: Record<string, string> = { subtype_detail: 'Reason for the movement' };

/** True on a page that can be narrowed to some movements. Most reports refuse that, so elsewhere it only stays in the address. */
export const PicksMovements = createContext(false);

const LABELS = new Map(
  Object.entries({
    ...OF_LINES,
    ...OF_MOVEMENTS,
    country: 'Country',
    region: 'Region',
    state: 'State',
    market: 'Market',
    industry: 'Industry',
    channel: 'Channel',
    size: 'Size',
    age: 'Months as a customer',
    status: 'Status',
    cancel_reason: 'Cancellation reason',
    data_source: 'Data source',
  }),
);

export const REGIONS = new Map(
  Object.entries({
    north_america: 'North America',
    latam: 'Latin America',
    emea: 'EMEA',
    apac: 'Asia-Pacific',
    eu: 'European Union',
    europe: 'Europe',
    nordics: 'Nordics',
    dach: 'DACH',
    benelux: 'Benelux',
    middle_east: 'Middle East',
    africa: 'Africa',
  }),
);

export const isDimension = (name: string) => LABELS.has(name) || name.startsWith(CUSTOM_PREFIX);
export const isOfLines = (name: string) => Object.hasOwn(OF_LINES, name);
export const isOfMovements = (name: string) => Object.hasOwn(OF_MOVEMENTS, name);
export const dimensionLabel = (name: string) => LABELS.get(name) ?? humanize(name.replace(CUSTOM_PREFIX, ''));

export function valueLabel(dimension: string, key: string, label = key): string {
  if (key === NOT_SET) return 'Not set';
  if (dimension === 'country' || dimension === 'region') return REGIONS.get(key) ?? countryName(key);
  if (dimension === 'market') return REGIONS.get(key) ?? label;
  if (isOfMovements(dimension)) return kindLabel(key);
  if (dimension === 'currency') return key.toUpperCase();
  return ['status', 'billing_freq', 'pricing_model', 'has_discount'].includes(dimension)
    ? humanize(key)
    : label;
}

export function useCustomerSample() {
  const query = { status: 'all', limit: 200 };
  return useRead('/customers', { query }, { enabled: useSession().can('customers.read') });
}

/** The API has no list of custom variables, so these are the ones that the largest customers have. */
export function useDimensions(): Option[] {
  const { data } = useCustomerSample();
  const picksMovements = use(PicksMovements);
  const known = [...LABELS].filter(([name]) => picksMovements || !isOfMovements(name));
  const keys = new Set(data?.result.list.flatMap(({ custom_variables }) => Object.keys(custom_variables)));
  const custom = [...keys].filter((key) => !['industry', 'channel', 'size', 'market'].includes(key)).sort();
  return [...known, ...custom.map((key): Option => [CUSTOM_PREFIX + key, humanize(key)])];
}

/** Names for the dimensions whose values are ids. */
export function useValueNames(dimension: string): (key: string) => string {
  const { can } = useSession();
  const plans = useWholeList(listing('/plans'), dimension === 'plan' && can('plans.read'));
  const groups = useWholeList(
    listing('/data/plan-groups'),
    dimension === 'plan_group' && can('plan_groups.read'),
  );
  const sources = useRead(
    '/data/data-sources',
    {},
    { enabled: dimension === 'data_source' && can('data_sources.read') },
  );
  const named = { plan: plans.data?.rows, plan_group: groups.data?.rows, data_source: sources.data?.result }[
    dimension
  ];
  return (key) => valueLabel(dimension, key, named?.find(({ id }) => id === key)?.name);
}
