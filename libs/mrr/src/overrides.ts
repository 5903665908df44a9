// A subscription's levels where a correction sets its MRR.
import { DAY_MS, spelledDay, type Zone } from '#libs/calendar';
import { lastUpTo } from '#libs/collections';
import type { Override } from './corrections';
import { sameHoldings } from './holdings';
import { endOf, type Level } from './levels';
import type { Term } from './terms';

/** The amount holds while the subscription runs, also on a line that is free. It ends as the subscription does. */
export function withOverrides(
  terms: readonly Term[],
  levels: readonly Level[],
  overrides: readonly Override[],
  zone: Zone,
  now: number,
): Level[] {
  const startOf = (day: string | null): number =>
    day === null ? Infinity : zone.toInstant(spelledDay(day) * DAY_MS);
  const spans = overrides.map((override) => ({
    override,
    from: startOf(override.from),
    until: startOf(override.until),
  }));
  const runs = terms.flatMap((term) => {
    const [first] = term.charges;
    const end = term.charges
      .map((charge) => endOf(charge, term, now))
      .reduce((a, b) => (b.at > a.at ? b : a));
    return first ? [{ at: term.at, first, end }] : [];
  });
  const edges = spans.flatMap(({ from, until }) => [from, until]);
  const instants = [...levels.map(({ at }) => at), ...runs.flatMap(({ at, end }) => [at, end.at]), ...edges];

  const corrected: Level[] = [];
  for (const at of [...new Set(instants)].filter(Number.isFinite).sort((a, b) => a - b)) {
    const [level, run] = [lastUpTo(levels, at), lastUpTo(runs, at)];
    if (!run) continue;
    const isRunning = at < run.end.at;
    const override = isRunning
      ? spans.findLast(({ from, until }) => from <= at && at < until)?.override
      : undefined;
    const { planId = run.first.planId, quantity = 1, terms } = level?.holdings[0] ?? {};
    const own =
      override && override.mrr > 0
        ? [{ planId, currency: override.currency, mrr: override.mrr, quantity, terms }]
        : [];
    const holdings = override ? own : (level?.holdings ?? []);
    const previous = corrected.at(-1);
    if (previous?.override === override && sameHoldings(previous?.holdings ?? [], holdings)) continue;
    const byCorrection = { at, cause: 'correction', line: run.first.line } as const;
    const moment = isRunning
      ? override || edges.includes(at) || level?.at !== at
        ? byCorrection
        : level
      : run.end;
    corrected.push({ ...moment, at, holdings, override });
  }
  return corrected;
}
