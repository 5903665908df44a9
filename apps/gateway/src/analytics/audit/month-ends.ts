import { monthNumberOf, spelledDay } from '#domain/calendar';
import { getOrCreate } from '#domain/collections';
import type { WorkspaceTransaction } from '#platform/database';
import { exactAmount } from '#domain/money';
import type { MrrChange } from '#platform/read-models';

/** MRR in each currency's own units at the ends of months, held as its changes. Months go by their number. */
export class MonthEnds {
  private readonly changes = new Map<string, Map<number, number>>();

  static async stored(tx: WorkspaceTransaction): Promise<MonthEnds> {
    const ends = new MonthEnds();
    const rows = await tx.rows<{ first_day: string; currency: string; change: number }>(
      `SELECT first_day, currency, sum("new" + expansion + contraction + churn + reactivation)::bigint AS change
       FROM period_tallies WHERE "interval" = 'month' GROUP BY 1, 2`,
    );
    for (const { first_day, currency, change } of rows)
      ends.add(currency, monthNumberOf(spelledDay(first_day)), change);
    return ends;
  }

  /** What `after` has more than `before`, up to a month. */
  static between(before: readonly MrrChange[], after: readonly MrrChange[], lastMonth: number): MonthEnds {
    const ends = new MonthEnds();
    for (const [movements, sign] of [
      [before, -1],
      [after, 1],
    ] as const) {
      for (const { day, currency, mrrChange } of movements)
        if (monthNumberOf(day) <= lastMonth) ends.add(currency, monthNumberOf(day), sign * mrrChange);
    }
    return ends;
  }

  /** Infinity if it is zero throughout. */
  get firstMonth(): number {
    return [...this.changes.values()]
      .flatMap((byMonth) => [...byMonth.keys()])
      .reduce((a, b) => Math.min(a, b), Infinity);
  }

  include(other: MonthEnds, sign: 1 | -1 = 1): this {
    for (const [currency, byMonth] of other.changes)
      for (const [month, change] of byMonth) this.add(currency, month, sign * change);
    return this;
  }

  /** The same in the months that pass, and zero in the others. */
  only(passes: (month: number) => boolean, lastMonth: number): MonthEnds {
    const kept = new MonthEnds();
    for (let month = this.firstMonth; month <= lastMonth; month++) {
      for (const [currency, level] of passes(month) ? this.at(month) : []) {
        kept.add(currency, month, level);
        if (month < lastMonth) kept.add(currency, month + 1, -level);
      }
    }
    return kept;
  }

  /** Without the currencies that are at zero. */
  at(month: number): Map<string, number> {
    const levels = new Map<string, number>();
    for (const [currency, byMonth] of this.changes) {
      let level = 0;
      for (const [earlier, change] of byMonth)
        if (earlier <= month) level = exactAmount(level + change, 'MRR');
      if (level !== 0) levels.set(currency, level);
    }
    return levels;
  }

  private add(currency: string, month: number, change: number): void {
    const byMonth = getOrCreate(this.changes, currency, () => new Map<number, number>());
    const sum = exactAmount((byMonth.get(month) ?? 0) + change, "A month's change of MRR");
    if (sum === 0) byMonth.delete(month);
    else byMonth.set(month, sum);
  }
}
