import { createContext, use } from 'react';
import { useSearchParams } from 'react-router';
import { type Interval, INTERVALS } from '../format/dates';
import { isDimension, isOfLines, isOfMovements, PicksMovements } from './bar/dimensions';

export const DEFAULT_DATES = 'last-12-months';
const VIEW_PARAMETERS = ['date', 'interval', 'baseCurrency', 'segment', 'breakdown', 'known_at'];

/** True on a page whose reports take `known_at`. On any other, it stays in the address and out of the requests. */
export const LooksBack = createContext(false);

/** Filters, the segment, the currency and the instant looked back to, as the API's parameters. */
export type Selection = Record<string, string>;

/** What the bar above the reports has chosen. It lives in the address, under the API's own names. */
export interface View {
  date: string;
  interval: Interval;
  breakdown: string | undefined;
  /** Set while the past is on the screen. */
  knownAt: string | undefined;
  filters: Selection;
  selection: Selection;
  /** The parameters of a report by period. */
  timeline: Selection;
}

/** Leads have no invoice lines to be broken down by. */
export function useView({ customersOnly = false } = {}): View {
  const [search] = useSearchParams();
  const given = [...search].filter(([, value]) => value !== '');
  const picksMovements = use(PicksMovements);
  const applies = (name: string) => picksMovements || !isOfMovements(name);
  const filters = Object.fromEntries(given.filter(([name]) => isDimension(name) && applies(name)));
  const knownAt = (use(LooksBack) && search.get('known_at')) || undefined;
  const selection = {
    ...filters,
    ...(knownAt && { known_at: knownAt }),
    ...Object.fromEntries(given.filter(([name]) => name === 'segment' || name === 'baseCurrency')),
  };
  const date = search.get('date') || DEFAULT_DATES;
  const interval = INTERVALS.find((one) => one === search.get('interval')) ?? 'month';
  const wanted = search.get('breakdown') || undefined;
  const breakdown = wanted && applies(wanted) && !(customersOnly && isOfLines(wanted)) ? wanted : undefined;
  return {
    date,
    interval,
    breakdown,
    knownAt,
    filters,
    selection,
    timeline: { ...selection, date, interval, ...(breakdown && { breakdown }) },
  };
}

/** The part of the address that follows someone from one report to the next. */
export function useViewSearch(): string {
  const [search] = useSearchParams();
  return new URLSearchParams(
    [...search].filter(([name]) => VIEW_PARAMETERS.includes(name) || isDimension(name)),
  ).toString();
}

/** The days of a range that is written out, as YYYY-MM-DD. */
export function explicitDays(date: string): { first: string | null; last: string } | null {
  const days = /^(\d{8}|\d{4}-\d\d-\d\d)(?:-(\d{8}|\d{4}-\d\d-\d\d))?$/.exec(date)?.slice(1).filter(Boolean);
  const [first, last] = days?.map((day) => day.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')) ?? [];
  if (!first) return null;
  return last ? { first, last } : { first: null, last: first };
}
