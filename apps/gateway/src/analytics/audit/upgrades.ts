// What an upgrade's corrected rules have done to months that were reported before it.
import { firstDayOfMonth, spelledDay } from '#domain/calendar';
import type { WorkspaceTransaction } from '#platform/database';
import type { Member } from '#domain/mrr';
import { type MrrChange, type UpgradeChange, upgradeChangesSince } from '#platform/read-models';
import { MonthEnds } from './month-ends';

/** By the version of the rules that each upgrade led to. */
export async function upgradeDifferences(tx: WorkspaceTransaction): Promise<Map<number, MonthEnds>> {
  const differences = new Map<number, MonthEnds>();
  for await (const { rulesVersion, before, after } of upgradeChangesSince(tx, 0))
    differences.set(
      rulesVersion,
      MonthEnds.between(before, after, Infinity).include(differences.get(rulesVersion) ?? new MonthEnds()),
    );
  return differences;
}

/** A customer as they were known at an earlier instant, by today's rules. */
export interface KnownThen {
  movements: readonly MrrChange[];
  members: readonly Member[];
}

/**
 * What the upgrade added to the months as they were reported then. It was measured on the records of its own day,
 * so it holds only for the months in which those give what the earlier records do. `then` is absent if nothing of the
 * customer has changed since.
 */
export function upgradeGain(
  { before, after }: UpgradeChange,
  then: KnownThen | undefined,
  lastMonth: number,
): { gained: MonthEnds; isExact: boolean } {
  const gained = MonthEnds.between(before, after, lastMonth);
  if (!then) return { gained, isExact: true };
  const firstDay = then.members
    .flatMap(({ lines }) => lines)
    .reduce((first, { start_date, date }) => Math.min(first, spelledDay(start_date ?? date)), Infinity);
  const sinceThen = MonthEnds.between(then.movements, after, lastMonth);
  const isKnown = (month: number): boolean => firstDay < firstDayOfMonth(month + 1);
  const known = gained.only(isKnown, lastMonth);
  const sure = known.only((month) => sinceThen.at(month).size === 0, lastMonth);
  return { gained: sure, isExact: known.include(sure, -1).firstMonth === Infinity };
}
