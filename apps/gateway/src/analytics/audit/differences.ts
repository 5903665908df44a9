import { firstDayOfMonth, formatDay } from '#domain/calendar';
import { compareText, getOrCreate } from '#domain/collections';
import { textArray } from '#platform/database';
import type { Movement } from '#domain/mrr';
import { type UpgradeChange, upgradeChangesSince } from '#platform/read-models';
import { type CustomerRef, keyOf } from '#domain/records';
import type { ReportContext } from '../engine/report-context';
import { MonthEnds } from './month-ends';
import { refold } from '../engine/look-back/refold';
import { type KnownThen, upgradeGain } from './upgrades';
import type { Basis } from '../engine/look-back/basis';

const MAX_MONTHS = 1_200;

export interface Difference extends CustomerRef {
  /** What the stored figures have more than the other basis's. */
  gained: MonthEnds;
  /** The part of it that is due to corrected rules. */
  byUpgrade: MonthEnds;
}

export const monthName = (month: number): string => formatDay(firstDayOfMonth(month)).slice(0, 7);

export function valuationDay({ today }: ReportContext, month: number): number {
  return Math.min(firstDayOfMonth(month + 1) - 1, today);
}

/** Sets the stored MRR beside that of another basis, for each month up to `lastMonth`. */
export async function compareWith(context: ReportContext, basis: Basis, lastMonth: number) {
  const customers = await differencesFrom(context, basis, lastMonth);
  const stored = await MonthEnds.stored(context.tx);
  const other = new MonthEnds().include(stored);
  for (const { gained } of customers) other.include(gained, -1);
  const earliest = Math.min(stored.firstMonth, other.firstMonth);
  const first = Math.max(earliest, lastMonth - MAX_MONTHS + 1);
  if (first > earliest)
    context.warnings.push(`Months before ${monthName(first)} are left out: the limit is ${MAX_MONTHS}`);
  const months = Array.from({ length: Math.max(0, lastMonth - first + 1) }, (_, step) => first + step);
  return { stored, other, customers, months };
}

async function differencesFrom(
  { tx, warnings }: ReportContext,
  basis: Basis,
  lastMonth: number,
): Promise<Difference[]> {
  const upgrades = new Map<string, UpgradeChange[]>();
  for await (const change of upgradeChangesSince(tx, basis.knownAt))
    getOrCreate(upgrades, keyOf(change), () => []).push(change);
  const customers: Difference[] = [];
  let inexact = 0;
  const add = ({ data_source, customer_id }: CustomerRef, gained: MonthEnds, then?: KnownThen): void => {
    const byUpgrade = new MonthEnds();
    const gains = (upgrades.get(data_source + customer_id) ?? []).map((change) =>
      upgradeGain(change, then, lastMonth),
    );
    upgrades.delete(data_source + customer_id);
    for (const gain of gains) byUpgrade.include(gain.gained);
    if (gains.some(({ isExact }) => !isExact)) inexact++;
    if (gained.include(byUpgrade).firstMonth < Infinity)
      customers.push({ data_source, customer_id, gained, byUpgrade });
  };
  for await (const {
    ledger,
    members,
    state: { movements },
  } of refold(tx, basis))
    add(ledger, MonthEnds.between(movements, JSON.parse(ledger.movements) as Movement[], lastMonth), {
      movements,
      members,
    });
  for (const [change] of [...upgrades.values()]) if (change) add(change, new MonthEnds());
  if (inexact > 0) {
    warnings.push(
      `Customers whose months changed both before an upgrade and by it: ${inexact}. For those months \`before\` is by today's rules, and may not be what was reported then`,
    );
  }
  return customers;
}

/** Those who differ in the month: the largest few, and how many there are. */
export function largestIn(
  context: ReportContext,
  customers: readonly Difference[],
  month: number,
  limit: number,
) {
  const day = valuationDay(context, month);
  const differing = customers.flatMap((customer) => {
    const levels = customer.gained.at(month);
    return levels.size === 0 ? [] : [{ customer, value: context.money.convertAll(levels, day) }];
  });
  differing.sort(
    (a, b) => Math.abs(b.value) - Math.abs(a.value) || compareText(keyOf(a.customer), keyOf(b.customer)),
  );
  return { largest: differing.slice(0, limit), count: differing.length };
}

/** By the customers' keys. One who has been deleted has none. */
export async function namesOf(
  { tx }: ReportContext,
  customers: readonly CustomerRef[],
): Promise<Map<string, string | null>> {
  const rows = await tx.rows<{ key: string; name: string | null }>(
    'SELECT source_id || id AS key, name FROM report_customers WHERE source_id || id = ANY ($1::text[])',
    [textArray([...new Set(customers.map(keyOf))])],
  );
  return new Map(rows.map(({ key, name }) => [key, name]));
}
