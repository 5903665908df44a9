import type { Posting, Sheet } from './postings';

/** Adds postings up without keeping them. */
export interface CashTally<Figures> {
  add(posting: Posting): void;
  figures(): Figures;
}

/** What a report adds up, and how. */
export interface Measure<Figures> {
  sheet: Sheet;
  /** Of the sheet's postings, only those of this kind. */
  onlyKind?: number;
  newTally: () => CashTally<Figures>;
}

/** Counts documents or customers. They come one after another, so remembering the last is enough to count each once. */
export class RunCounter {
  count = 0;
  private last = -1;

  /** True if it is another than the last. */
  add(number: number): boolean {
    if (number === this.last) return false;
    this.count++;
    this.last = number;
    return true;
  }
}

/** A tally for each numbered slot, such as a period. */
export class TallyRow<Figures> {
  private readonly tallies = new Map<number, CashTally<Figures>>();

  constructor(private readonly measure: Measure<Figures>) {}

  /** -Infinity while it is empty. */
  get lastSlot(): number {
    return [...this.tallies.keys()].reduce((last, slot) => Math.max(last, slot), -Infinity);
  }

  add(slot: number, posting: Posting): void {
    let tally = this.tallies.get(slot);
    if (!tally) this.tallies.set(slot, (tally = this.measure.newTally()));
    tally.add(posting);
  }

  figuresAt(slot: number): Figures {
    return (this.tallies.get(slot) ?? this.measure.newTally()).figures();
  }
}
