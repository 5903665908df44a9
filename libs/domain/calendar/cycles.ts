import { addMonths, DAY_MS, monthNumberOf } from './days';
import { type Interval, INTERVALS_PER_YEAR } from './periods';

/** From `startMs` up to, and without, `endMs`. */
export interface Span {
  startMs: number;
  endMs: number;
}

/**
 * Periods that repeat from an anchor, in UTC. Each boundary is counted from the anchor and not from the one
 * before, so an anchor on the 31st gives the end of February and then 31 March.
 */
export class Cycles {
  private readonly months: number;
  private readonly days: number;

  constructor(
    private readonly anchorMs: number,
    interval: Interval = 'month',
    count = 1,
  ) {
    this.days = count * (interval === 'day' ? 1 : interval === 'week' ? 7 : 0);
    this.months = this.days > 0 ? 0 : (count * 12) / INTERVALS_PER_YEAR[interval];
  }

  /** The anchor is boundary 0. */
  boundary(index: number): number {
    const day = Math.floor(this.anchorMs / DAY_MS);
    return this.anchorMs + (addMonths(day, index * this.months) - day + index * this.days) * DAY_MS;
  }

  /** The period that holds the instant, which may lie before the anchor. */
  around(instantMs: number): Span {
    const monthOf = (ms: number): number => monthNumberOf(Math.floor(ms / DAY_MS));
    const guess = Math.floor(
      this.days > 0
        ? (instantMs - this.anchorMs) / (this.days * DAY_MS)
        : (monthOf(instantMs) - monthOf(this.anchorMs)) / this.months,
    );
    const index = this.boundary(guess) > instantMs ? guess - 1 : guess;
    return { startMs: this.boundary(index), endMs: this.boundary(index + 1) };
  }
}
