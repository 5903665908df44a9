import type { Interval } from '../../format/dates';
import { filterForKey } from '../bar/filter-text';
import type { Selection } from '../view';

/** What one bar or cell stands for. */
export interface Scope {
  title: string;
  selection: Selection;
  interval: Interval;
  /** A day of the period. */
  day: string;
  part?: { dimension: string; key: string };
}

export function partParameters({ selection, part }: Pick<Scope, 'selection' | 'part'>): Selection {
  return { ...selection, ...(part && { breakdown: part.dimension, 'breakdown-value': part.key }) };
}

/** The parameters of a list of details. */
export function periodParameters(scope: Scope): Selection {
  return { ...partParameters(scope), interval: scope.interval, 'selected-date': scope.day };
}

/** The keys of these are ranges, which may reach beyond a filter on the same dimension. */
const COARSE = ['region', 'age'];

/** For lists that take no breakdown: its key as a filter. Null if no filter would select the same customers. */
export function asFilters({ selection, part }: Pick<Scope, 'selection' | 'part'>): Selection | null {
  if (!part) return selection;
  const { dimension, key } = part;
  if (COARSE.includes(dimension) && selection[dimension]) return null;
  return { ...selection, [dimension]: filterForKey(key) };
}
