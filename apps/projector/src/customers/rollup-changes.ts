import { type Day, formatDay, Periods } from '#domain/calendar';
import { getOrCreate, groupBy } from '#domain/collections';
import { BulkTable, type Columns, type WorkspaceTransaction } from '#platform/database';
import { type Tally, TALLY_FIELDS, TallySheet } from '#domain/metrics';
import type { Movement } from '#domain/mrr';
import { ROLLED_UP_INTERVALS } from '#platform/read-models';

interface TallyRow {
  periods: Periods;
  index: number;
  currency: string;
  tally: Tally;
}

const tallyColumns: Columns<TallyRow> = Object.fromEntries(
  TALLY_FIELDS.map((field) => [field, ['numeric', ({ tally }: TallyRow) => tally[field]]]),
);

const periodTallies = new BulkTable<TallyRow>('period_tallies', ['interval', 'first_day', 'currency'], {
  interval: ['text', ({ periods }) => periods.interval],
  first_day: ['date', ({ periods, index }) => formatDay(periods.firstDay(index))],
  currency: ['text', ({ currency }) => currency],
  ...tallyColumns,
});

/** What must be added to a shard's period tallies, once customers' old movements are swapped for new ones. */
export class RollupChanges {
  private readonly byCurrency = new Map<string, TallySheet[]>();

  replace(before: readonly Movement[], after: readonly Movement[]): void {
    this.tally(before, -1);
    this.tally(after, 1);
  }

  /** Returns the first day of the earliest month that has changed. */
  async save(tx: WorkspaceTransaction, shard: number): Promise<Day | null> {
    const rows = [...this.byCurrency]
      .flatMap(([currency, sheets]) =>
        sheets.flatMap((sheet) =>
          [...sheet.tallies()].map(([index, tally]) => ({ periods: sheet.periods, index, currency, tally })),
        ),
      )
      .filter(({ tally }) => TALLY_FIELDS.some((field) => tally[field] !== 0n));
    await periodTallies.accumulate(tx, { shard }, rows);
    const months = rows.flatMap(({ periods, index }) =>
      periods.interval === 'month' ? [periods.firstDay(index)] : [],
    );
    return months.length === 0 ? null : months.reduce((a, b) => Math.min(a, b));
  }

  private tally(movements: readonly Movement[], sign: 1 | -1): void {
    for (const [currency, inCurrency] of groupBy(movements, (movement) => movement.currency)) {
      const sheets = getOrCreate(this.byCurrency, currency, () =>
        ROLLED_UP_INTERVALS.map((interval) => new TallySheet(new Periods(interval))),
      );
      for (const sheet of sheets) sheet.add(inCurrency, sign);
    }
  }
}
