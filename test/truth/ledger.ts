import { type Day, formatDay } from '#domain/calendar';
import type { Invoice } from '#domain/records';
import type { Charge } from './charges';
import type { Item, Span, Subscription } from './life';
import type { Style } from './styles';

export type Line = Partial<Invoice>;

/** A subscription's id on a given day. */
export type IdOn = (day: Day) => string | undefined;

/** A charge, and the lines that it was written as. */
export interface Entry extends Charge {
  subscription: Subscription;
  item: Item;
  subscriptionId: string | undefined;
  issuedOn: Day;
  lines: Line[];
  /** It has been refunded, repeated or failed already. */
  isTouched?: boolean;
  /** All of it was refunded, and the customer stayed. */
  isGivenBack?: boolean;
}

/** The lines that a seller has issued to one customer up to today, in its way of writing dates. */
export class Ledger {
  readonly lines: Line[] = [];
  readonly entries: Entry[] = [];
  private documents = 0;

  constructor(
    readonly style: Style,
    readonly today: Day,
  ) {}

  /** A line of a later day does not exist yet, and is not kept. */
  write(day: Day, fields: Line): Line {
    const line = { ...fields, id: `l${this.lines.length + 1}`, date: this.time(day) };
    if (day <= this.today) this.lines.push(line);
    return line;
  }

  newNumber(): string | undefined {
    return this.style.numbers === 'none' ? undefined : `N${++this.documents}`;
  }

  time(day: Day): string {
    const { ends, secondOfDay } = this.style;
    if (ends !== 'timestamps') return formatDay(day);
    return `${formatDay(day)}T${new Date(secondOfDay * 1000).toISOString().slice(11, 19)}Z`;
  }

  period({ from, to }: Span): Line {
    const { ends } = this.style;
    // A single day cannot be written with inclusive dates: an end that is not after its start is no end.
    const isToTheSecond = ends === 'last second' || (ends === 'inclusive' && to - from === 1);
    const end = isToTheSecond
      ? `${formatDay(to - 1)}T23:59:59Z`
      : this.time(ends === 'inclusive' ? to - 1 : to);
    return { start_date: this.time(from), end_date: end };
  }
}
