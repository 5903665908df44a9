import type { Day } from '#domain/calendar';
import { groupBy, lastUpTo } from '#domain/collections';
import { Fraction } from '#domain/money';

/** The ECB quotes every currency against this one. */
export const EURO = 'eur';

/** In order of precedence. */
export const RATE_ORIGINS = ['manual', 'ecb', 'snapshot'] as const;
export type RateOrigin = (typeof RATE_ORIGINS)[number];

type DatedRate = readonly [day: Day, rate: string];

/** What one major unit of `from` buys of `to`. Rates are plain decimals, as text, in order of day. */
export interface RateSeries {
  origin: RateOrigin;
  from: string;
  to: string;
  rates: readonly DatedRate[];
}

/** One rate a day, in order of day. Of several for a day, the last wins. */
export function mergedRates(...lists: Iterable<DatedRate>[]): DatedRate[] {
  return [...new Map(lists.flatMap((list) => [...list]))].sort(([a], [b]) => a - b);
}

/** One series for each origin and pair. Where two have the same day, the later in the list wins. */
export function mergedSeries(series: readonly RateSeries[]): RateSeries[] {
  return [...groupBy(series, ({ origin, from, to }) => origin + from + to).values()].map((parts) =>
    parts.reduce((merged, part) => ({ ...merged, rates: mergedRates(merged.rates, part.rates) })),
  );
}

export type LookUp = (day: Day) => { rate: Fraction; quotedOn: Day };

/** A day's rate is the latest on or before it, else the earliest after. Null if there is none at all. */
export function lookUpIn(direct: RateSeries['rates'], opposite: RateSeries['rates'] = []): LookUp | null {
  // Of two rates for one day, the one in the wanted direction comes last, and so wins.
  const quotes = [
    ...opposite.map(([at, rate]) => ({ at, rate, inverted: true })),
    ...direct.map(([at, rate]) => ({ at, rate, inverted: false })),
  ].sort((a, b) => a.at - b.at);
  const [earliest] = quotes;
  if (!earliest) return null;
  return (day) => {
    const { at, rate, inverted } = lastUpTo(quotes, Math.max(day, earliest.at)) ?? earliest;
    const value = Fraction.parse(rate);
    return { rate: inverted ? (value.reciprocal() ?? value) : value, quotedOn: at };
  };
}
