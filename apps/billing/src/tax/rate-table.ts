// The package's functions know only today's date and work in floating point, so its tables are read directly.
import regions from 'sales-tax/res/region_countries.json';
import rates from 'sales-tax/res/sales_tax_rates.json';
import { type Millionths, toMillionths } from './results';
import { TaxUnknown } from './tax';

interface Entry {
  type: string;
  rate: number;
  /** Earlier entries, by the instant at which each ended. */
  before?: Record<string, Entry>;
  states?: Record<string, Entry>;
}

const table: Record<string, Entry> = rates;

export const EU_COUNTRIES: ReadonlySet<string> = new Set(regions.EU);

export function countryRate(country: string, atMs: number): Millionths {
  const entry = table[country];
  if (!entry) throw new TaxUnknown(`The rate table has no entry for ${country}`);
  return toMillionths(inForce(entry, atMs).rate);
}

/** What a state adds to its country's rate, or null if nothing. */
export function stateTax(
  country: string,
  state: string,
  atMs: number,
): { name: string; rate: Millionths } | null {
  const entry = table[country]?.states?.[state];
  if (!entry) return null;
  const { type, rate } = inForce(entry, atMs);
  return { name: type.toUpperCase(), rate: toMillionths(rate) };
}

function inForce(current: Entry, atMs: number): Entry {
  const [firstToEnd] = Object.entries(current.before ?? {})
    .map(([end, entry]) => ({ endMs: Date.parse(end), entry }))
    .filter(({ endMs }) => atMs < endMs)
    .sort((a, b) => a.endMs - b.endMs);
  return firstToEnd?.entry ?? current;
}
