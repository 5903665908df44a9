import type { Day } from '#domain/calendar';
import type { Fraction } from '#domain/money';
import { EURO, type LookUp, lookUpIn, type RateOrigin, type RateSeries } from './rate-series';

/** Why a rate is only rough: it is from the monthly snapshot, or from ECB rates that ended long before. */
export type Caveat = 'snapshot' | 'stale';

/** A way from one currency to another, which gives each day's rate. */
export type Route = (day: Day) => { rate: Fraction; caveats: Caveat[] };

const STALE_AFTER_DAYS = 31;

/**
 * Manual rates win: for the pair itself, then through one other currency. Next come the ECB's, then the
 * snapshot's, and last a manual rate joined to one of those.
 */
export function findRoute(series: readonly RateSeries[], from: string, to: string): Route | null {
  const lookUp = (origin: RateOrigin, a: string, b: string): LookUp | null => {
    const ratesOf = (x: string, y: string) =>
      series.find((one) => one.origin === origin && one.from === x && one.to === y)?.rates ?? [];
    return lookUpIn(ratesOf(a, b), ratesOf(b, a));
  };
  const manual = (a: string, b: string): Route | null => routeOf(lookUp('manual', a, b), []);
  const withEuro = (a: string, b: string): Route | null =>
    loadedElseSnapshot(lookUp('ecb', a, b), lookUp('snapshot', a, b));
  const published = (a: string, b: string): Route | null =>
    withEuro(a, b) ?? joined(withEuro(a, EURO), withEuro(EURO, b));

  const pivots = [
    ...new Set(series.filter(({ origin }) => origin === 'manual').flatMap((one) => [one.from, one.to])),
  ]
    .filter((currency) => currency !== from && currency !== to)
    .sort();
  const throughPivot = (first: typeof manual, second: typeof manual): Route | null => {
    for (const pivot of pivots) {
      const route = joined(first(from, pivot), second(pivot, to));
      if (route) return route;
    }
    return null;
  };
  return (
    manual(from, to) ??
    throughPivot(manual, manual) ??
    published(from, to) ??
    throughPivot(manual, published) ??
    throughPivot(published, manual)
  );
}

function routeOf(lookUp: LookUp | null, caveats: Caveat[]): Route | null {
  return lookUp && ((day) => ({ rate: lookUp(day).rate, caveats }));
}

/** Loading one day's file must not price years of history at that day's rate, so the snapshot covers those. */
function loadedElseSnapshot(loaded: LookUp | null, snapshot: LookUp | null): Route | null {
  if (!loaded) return routeOf(snapshot, ['snapshot']);
  return (day) => {
    const { rate, quotedOn } = loaded(day);
    const earlier = quotedOn > day ? snapshot?.(day) : undefined;
    if (earlier && earlier.quotedOn < quotedOn) return { rate: earlier.rate, caveats: ['snapshot'] };
    return { rate, caveats: day - quotedOn > STALE_AFTER_DAYS ? ['stale'] : [] };
  };
}

function joined(first: Route | null, second: Route | null): Route | null {
  if (!first || !second) return null;
  return (day) => {
    const [a, b] = [first(day), second(day)];
    return { rate: a.rate.times(b.rate), caveats: [...a.caveats, ...b.caveats] };
  };
}
