// What really happened to a customer. Nothing here knows of invoices.
import { addMonths, civilDate, type Day } from '#domain/calendar';
import type { Random } from '../../apps/cli/src/demo';
import { addOnsOf } from './add-ons';
import { between, CHANGES, newOffer, type Offer, renewalDay } from './offers';
import type { Note, Trait } from './traits';

/** `to` is the first day that is not in it. */
export interface Span {
  from: Day;
  to: Day;
}

/** The days that an item was had within one `cycle`, which runs from one renewal day to the next. */
export interface Term extends Span {
  /** `gift` and `late` are a few days that put off the renewal, and in which the agreed price stands. */
  kind: 'paid' | 'unpaid' | 'free' | 'paused' | 'gift' | 'late' | 'free plan';
  cycle: Span;
  offer: Offer;
  changes: { day: Day; offer: Offer }[];
}

export interface Item {
  name: string;
  terms: Term[];
  hasOwnCalendar?: boolean;
}

export interface Ending {
  how: 'lapse' | 'free plan' | 'cancellation' | 'refund' | 'unpaid' | 'cut off' | 'never paid';
  day: Day;
}

export interface Subscription {
  /** The base plan comes first. */
  items: Item[];
  ending: Ending | null;
}

export interface Life {
  today: Day;
  subscriptions: Subscription[];
  hasTwoAtOnce: boolean;
}

/** The seller's policy: how long it waits for a renewal, and how long it serves one who does not pay. */
export const GRACE_DAYS = 14;
const PATIENCE_DAYS = 30;
/** A life goes on after today, since some of it is invoiced ahead. */
const AHEAD_DAYS = 45;
const EVENT_CHANCE = { week: 0.1, month: 0.25, quarter: 0.5, year: 0.7 };
const LONGEST_DAYS = { week: 200, month: 600, quarter: 900, year: 1_400 };

/** After a quiet ending, whatever was paid for runs out. Any other stops everything on its day. */
export const isQuiet = ({ how }: Ending) => how === 'lapse' || how === 'free plan';

export function live(random: Random, today: Day, note: Note): Life {
  const offer = newOffer(random);
  let start = today - between(random, 20, LONGEST_DAYS[offer.interval]);
  if (random.chance(0.15)) start -= civilDate(start).dayOfMonth + random.below(3);
  if (civilDate(start).dayOfMonth > 28) note('starts on the 29th to 31st');

  const first = subscribe(random, offer, start, today, note);
  const subscriptions = [first];
  const hasTwoAtOnce = random.chance(0.12);
  const next = hasTwoAtOnce ? between(random, start + 1, today) : returnDay(random, first);
  if (next <= today) {
    note(hasTwoAtOnce ? 'second subscription' : 'return');
    const again = !hasTwoAtOnce && random.chance(0.5) ? offer : newOffer(random);
    subscriptions.push(subscribe(random, again, next, today, note));
  }
  return { today, subscriptions, hasTwoAtOnce };
}

/** To be back within the grace, having said nothing, is a late renewal and no return. */
function returnDay(random: Random, { ending, items }: Subscription): Day {
  if (!ending || ending.how === 'never paid' || random.chance(0.4)) return Infinity;
  if (ending.how === 'cancellation') return ending.day + between(random, 2, 120);
  const lastDay = Math.max(...items.map(({ terms }) => terms.at(-1)!.cycle.to));
  return lastDay + GRACE_DAYS + between(random, 2, 120);
}

function subscribe(random: Random, offer: Offer, start: Day, today: Day, note: Note): Subscription {
  note(`plan by the ${offer.interval}`);
  const base = new BasePlan(random, offer, start, today, note);
  const ending = base.live();
  const items = [{ name: 'base', terms: base.terms }, ...addOnsOf(random, base.terms, ending, today, note)];
  return { items, ending };
}

/** Walks from renewal to renewal, and lets things happen on the way. */
class BasePlan {
  readonly terms: Term[] = [];
  private anchor: Day;
  private cycles = 0;

  constructor(
    private readonly random: Random,
    private offer: Offer,
    private day: Day,
    private readonly today: Day,
    private readonly noteOn: Note,
  ) {
    this.anchor = day;
  }

  live(): Ending | null {
    const { random, today } = this;
    if (random.chance(0.02)) return this.neverPay();
    if (random.chance(0.03)) return this.leaveInMidPeriod(random.pick(['refund', 'cancellation']));
    const leaves = random.chance(0.55);
    const until = leaves ? between(random, this.day, today) : today + AHEAD_DAYS;
    this.begin();
    while (this.day < until) {
      if (!random.chance(EVENT_CHANCE[this.offer.interval])) this.add('paid');
      else if (random.chance(0.45)) this.changeAtRenewal();
      else if (random.chance(0.55)) this.changeInMidPeriod();
      else if (random.chance(0.5)) this.putOffRenewal();
      else {
        this.payNothing();
        if (random.chance(0.25)) return this.leaveWhileHeld();
        this.add('paid');
      }
    }
    return leaves ? this.leave() : null;
  }

  private note(trait: Trait, day = this.day) {
    this.noteOn(trait, day);
  }

  private add(kind: Term['kind']): Term {
    const from = renewalDay(this.anchor, this.offer.interval, this.cycles);
    const to = renewalDay(this.anchor, this.offer.interval, ++this.cycles);
    const term = { kind, from: this.day, to, cycle: { from, to }, offer: this.offer, changes: [] };
    this.terms.push(term);
    this.day = to;
    return term;
  }

  private addDays(kind: Term['kind'], days: number) {
    const span = { from: this.day, to: this.day + days };
    this.terms.push({ kind, ...span, cycle: span, offer: this.offer, changes: [] });
    this.anchorOn(span.to);
  }

  private anchorOn(day: Day) {
    this.anchor = this.day = day;
    this.cycles = 0;
  }

  private dayWithin = ({ from, to }: Span) => between(this.random, from + 1, to - 1);

  private begin() {
    const { random, day, offer } = this;
    if (random.chance(0.2)) {
      // The seller renews everyone on the same day.
      const { month, dayOfMonth } = civilDate(day);
      const monthsBack = { month: 0, quarter: (month - 1) % 3, year: month - 1 };
      this.anchor =
        offer.interval === 'week'
          ? day - (day % 7)
          : addMonths(day - dayOfMonth + 1, -monthsBack[offer.interval]);
    }
    this.add('paid');
  }

  private changeAtRenewal() {
    const what = this.random.pick(['price', 'plan', 'seats', 'discount', 'interval'] as const);
    this.note(`${what} changes at a renewal`);
    this.offer = CHANGES[what](this.random, this.offer);
    if (what === 'interval') this.anchorOn(this.day);
    this.add('paid');
  }

  private changeInMidPeriod() {
    const { random } = this;
    const term = this.add('paid');
    const what = random.pick(['price', 'plan', 'plan', 'seats', 'seats', 'discount', 'interval'] as const);
    const day = this.dayWithin(term);
    this.note(`${what} changes in mid-period`, day);
    this.offer = CHANGES[what](random, this.offer);
    if (what === 'interval' || random.chance(what === 'plan' ? 0.5 : 0.1)) {
      term.to = day;
      this.anchorOn(day);
      this.add('paid');
      return;
    }
    term.changes.push({ day, offer: this.offer });
    if (day + 1 < term.to && random.chance(0.1)) {
      this.offer = CHANGES.seats(random, this.offer);
      term.changes.push({ day: this.dayWithin({ from: day, to: term.to }), offer: this.offer });
    }
  }

  private putOffRenewal() {
    const isGift = this.offer.interval !== 'week' && this.random.chance(0.45);
    this.note(isGift ? 'a few days as a gift' : 'late renewal');
    this.addDays(isGift ? 'gift' : 'late', between(this.random, 1, isGift ? 20 : GRACE_DAYS - 1));
    if (this.random.chance(0.2)) this.changeAtRenewal();
    else this.add('paid');
  }

  private payNothing() {
    const isPause = this.random.chance(0.5);
    this.note(isPause ? 'pause' : 'free period');
    if (isPause) return this.addDays('paused', between(this.random, 7, 120));
    this.add('free');
    if (this.random.chance(0.3)) this.add('free');
  }

  private leaveWhileHeld(): Ending {
    this.note('leaves while paying nothing');
    return { how: this.random.pick(['lapse', 'cancellation']), day: this.day };
  }

  private leave(): Ending {
    const { random, day } = this;
    if (random.chance(0.3)) return this.leaveInMidPeriod(random.chance(0.35) ? 'refund' : 'cancellation');
    if (random.chance(0.25)) return this.stopPaying();
    const how = random.chance(0.1) ? 'free plan' : random.pick(['lapse', 'cancellation'] as const);
    this.note(`ends by ${how}`);
    if (how === 'free plan') {
      this.offer = { product: 'free', interval: 'month', seats: 1, seatCents: 0, discountPercent: 0 };
      this.anchorOn(day);
      for (let left = between(random, 1, 4); left > 0; left--) this.add('free plan');
    }
    return { how, day };
  }

  private leaveInMidPeriod(how: 'refund' | 'cancellation'): Ending {
    const term = this.add('paid');
    this.day = term.to = this.dayWithin(term);
    this.note(`ends by ${how} in mid-period`);
    return { how, day: term.to };
  }

  private stopPaying(): Ending {
    const how = this.random.chance(0.3) ? 'cut off' : 'unpaid';
    const day = this.day + (how === 'unpaid' ? PATIENCE_DAYS : between(this.random, 1, PATIENCE_DAYS - 1));
    this.note(how === 'unpaid' ? 'stops paying' : 'stops paying and is cut off');
    const forgottenUntil = day + (how === 'unpaid' ? this.random.below(120) : 0);
    while (this.day < forgottenUntil) this.add('unpaid');
    return { how, day };
  }

  private neverPay(): Ending {
    this.note('never pays');
    return { how: 'never paid', day: this.add('unpaid').from };
  }
}
