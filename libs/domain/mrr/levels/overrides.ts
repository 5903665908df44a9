// A subscription's levels where a correction sets its MRR.
import { DAY_MS, spelledDay, type Zone } from '#domain/calendar';
import { groupBy } from '#domain/collections';
import type { Override } from '../corrections';
import type { Item } from '../items/model';
import { type Holding, type Level, sameHolding } from './holdings';
import type { ItemLevel } from './item-level';

/** The amount holds while the subscription runs, also on a line that is free. It pauses and ends as that does. */
export function withOverrides(
  changes: readonly ItemLevel[],
  levels: readonly Level[],
  overrides: readonly Override[],
  zone: Zone,
): Level[] {
  const startOf = (day: string | null): number =>
    day === null ? Infinity : zone.toInstant(spelledDay(day) * DAY_MS);
  const spans = overrides.map((override) => ({
    override,
    from: startOf(override.from),
    until: startOf(override.until),
  }));
  const edges = spans.flatMap(({ from, until }) => [from, until]);
  const [changesAt, levelsAt] = [groupBy(changes, ({ at }) => at), groupBy(levels, ({ at }) => at)];

  const corrected: Level[] = [];
  const running = new Map<Item, ItemLevel>();
  const billed = new Map<string, Holding>();
  let shown = new Map<string, Holding>();
  let [latest, previous]: [ItemLevel | undefined, Override | undefined] = [undefined, undefined];
  for (const at of [...new Set([...changesAt.keys(), ...edges])]
    .filter(Number.isFinite)
    .sort((a, b) => a - b)) {
    for (const change of changesAt.get(at) ?? []) {
      if (change.isRunning && change.hold !== 'pause') running.set(change.item, change);
      else running.delete(change.item);
      latest = change;
    }
    const [first] = running.values();
    const override = first && spans.findLast(({ from, until }) => from <= at && at < until)?.override;
    if (override && !previous) shown = new Map(billed);
    for (const { key, holding } of levelsAt.get(at) ?? []) {
      if (holding) billed.set(key, holding);
      else billed.delete(key);
    }
    if (!override && !previous) {
      for (const level of levelsAt.get(at) ?? []) corrected.push(level);
      continue;
    }
    const wanted = override && first ? overridden(override, billed, first) : new Map(billed);
    const { cause, line } = first
      ? { cause: 'correction' as const, line: first.charge.line }
      : (latest as ItemLevel);
    for (const [key, { planId, currency }] of new Map([...shown, ...wanted])) {
      const holding = wanted.get(key);
      if (sameHolding(shown.get(key), holding) && override === previous) continue;
      corrected.push({
        at,
        cause,
        line,
        key,
        planId,
        currency,
        holding,
        changes: first ? [...running.values()] : (changesAt.get(at) ?? []),
        override,
      });
    }
    [shown, previous] = [wanted, override];
  }
  return corrected;
}

function overridden(
  { mrr, currency }: Override,
  billed: ReadonlyMap<string, Holding>,
  first: ItemLevel,
): Map<string, Holding> {
  const [largest] = [...billed.values()].filter((holding) => holding.mrr > 0).sort((a, b) => b.mrr - a.mrr);
  const { planId = first.charge.planId, quantity = 1, terms } = largest ?? {};
  return new Map(mrr > 0 ? [[currency + planId, { planId, currency, mrr, quantity, terms }]] : []);
}
