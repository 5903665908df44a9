import type { Day, Periods } from '#domain/calendar';
import { getOrCreate } from '#domain/collections';
import type { Converter } from '#domain/fx';
import { exactAmount } from '#domain/money';
import type { Flow } from './flows';
import { emptyTally, mrrDiffOf, type Tallies } from './tally';
import { TallySheet } from './tally-sheet';
import { type PeriodRange, totalsAfter } from './timeline';

/** Tallies customers' flows in any currencies. `settle` then works out what exchange rates did to the totals. */
export class FlowBook {
  private readonly sheet: TallySheet;
  private summed: Tallies | undefined;

  constructor(
    private readonly periods: Periods,
    private readonly money: Converter,
    private readonly today: Day,
  ) {
    this.sheet = new TallySheet(periods, money);
  }

  /** Read it only after the last customer. */
  get tallies(): Tallies {
    return (this.summed ??= this.sheet.tallies());
  }

  /** Of one customer, in order. */
  add(flows: readonly Flow[]): void {
    this.sheet.add(flows);
  }

  /**
   * Sets each period's `fx_adjustment` so that its total is each currency's MRR at its last day's rate. The
   * books share out each rounding, so that together they come to what one book of them all would.
   */
  static settle(books: readonly FlowBook[], { first, last }: PeriodRange): void {
    const states = books.map((book) => ({
      book,
      levels: book.levelsAfter(first - 2),
      mrr: totalsAfter(book.tallies, first - 2).mrr,
    }));
    for (let index = first - 1; index <= last; index++) {
      const sharedSoFar = new Map<string, number>();
      for (const state of states) {
        const { book, levels } = state;
        const valueOf = (amount: number, currency: string): bigint =>
          BigInt(book.money.convert(amount, currency, Math.min(book.periods.lastDay(index), book.today)));
        let closing = 0n;
        for (const [currency, byPeriod] of book.sheet.changes) {
          const level = (levels.get(currency) ?? 0) + (byPeriod.get(index) ?? 0);
          const before = sharedSoFar.get(currency) ?? 0;
          levels.set(currency, level);
          sharedSoFar.set(currency, exactAmount(before + level, 'MRR'));
          closing += valueOf(before + level, currency) - valueOf(before, currency);
        }
        const tally = getOrCreate(book.tallies, index, emptyTally);
        tally.fx_adjustment = closing - state.mrr - mrrDiffOf(tally);
        state.mrr = closing;
      }
    }
  }

  private levelsAfter(last: number): Map<string, number> {
    const upToLast = (byPeriod: Map<number, number>): number =>
      [...byPeriod].reduce((sum, [index, change]) => (index <= last ? sum + change : sum), 0);
    return new Map([...this.sheet.changes].map(([currency, byPeriod]) => [currency, upToLast(byPeriod)]));
  }
}
