import { getOrCreate } from '#libs/collections';
import { type Charge, isContract, isCredit } from '../lines/charge';
import { meanLengthMs } from '../lines/intervals';
import type { Term } from './model';

/** A subscription's terms so far. Most subscriptions are whole periods, one after another, and need little of it. */
export class TermIndex {
  private readonly latest = new Map<string, Term>();
  private readonly byEnd = new Map<string, Term>();
  private readonly levels = new Map<Term, { counted: number; value: number }>();
  private readonly isPlain: boolean;

  constructor(
    charges: readonly Charge[],
    readonly starts: Starts,
  ) {
    this.isPlain = charges.every(
      ({ prorated, measures, measure, line }) =>
        !prorated && measures.length === 1 && measure.whole === 1 && line.period_amount_cents === null,
    );
  }

  add(term: Term): Term {
    const { key, planId, interval, period, measure } = term.opening;
    this.latest.set(key, term);
    if (this.isPlain) return term;
    this.latest.set(planId, term);
    this.byEnd.set(`${period.written} ${key}`, term).set(String(term.end), term);
    if (measure.part || isContract(term.opening)) return term;
    for (const length of [meanLengthMs(interval), 'any'])
      for (const end of [`written ${period.written}`, period.until])
        getOrCreate(this.byEnd, `${end} host ${length}`, () => term);
    return term;
  }

  /** The term goes on under the charge's plan. */
  move(term: Term, { key }: Charge): Term {
    this.latest.set(key, term);
    return term;
  }

  /** The term of the charge's own item in which it starts. */
  runningOn({ key, planId, itemId, currency, start, period, prorated, slackMs }: Charge): Term | undefined {
    const isRunning = (term: Term | undefined): term is Term =>
      term !== undefined && start < term.end - (prorated ? 0 : slackMs / 3);
    const latest = this.latest.get(key);
    const sameEnd = this.isPlain || itemId !== null ? undefined : this.byEnd.get(`${period.written} ${key}`);
    if (isRunning(sameEnd)) return sameEnd;
    if (isRunning(latest)) return latest;
    // Sources often name the item on prorations alone, or on all but those.
    const onPlan = prorated ? this.latest.get(planId) : undefined;
    const isUnnamed = itemId === null || onPlan?.opening.itemId === null;
    return isRunning(onPlan) && isUnnamed && onPlan.opening.currency === currency ? onPlan : undefined;
  }

  /** A longer whole period that ends with the charge: its own item's by choice, else one of its interval. */
  hostOf(
    { period, interval, start, measures, isPerInterval }: Charge,
    running: Term | undefined,
  ): Term | undefined {
    if (this.isPlain || period.written === null || period.until === Infinity) return undefined;
    const isWhole = measures.length === 1 && !measures[0].part && measures[0].whole === 1 && !isPerInterval;
    const own = running?.opening.period;
    if (own && (own.written === period.written || own.until === period.written || own.until === period.until))
      return running;
    const [host] = [meanLengthMs(interval), 'any'].flatMap((length) =>
      [`written ${period.written}`, period.until].flatMap(
        (end) => this.byEnd.get(`${end} host ${length}`) ?? [],
      ),
    );
    return host && host.at < start && !isWhole ? host : undefined;
  }

  endsAt(instant: number): boolean {
    return this.byEnd.has(String(instant));
  }

  levelOf(term: Term): number {
    const level = getOrCreate(this.levels, term, () => ({ counted: 0, value: 0 }));
    for (const { monthlyValue } of term.charges.slice(level.counted)) level.value += monthlyValue.toNumber();
    level.counted = term.charges.length;
    return level.value;
  }
}

/** A customer's charges by item and start, in whichever subscription: a renewal may come under a new id. */
export class Starts {
  private byStart: Map<string, Charge> | undefined;

  constructor(private readonly charges: readonly Charge[]) {}

  hasCredit(key: string, at: number): boolean {
    return this.find('credit', key, at) !== undefined;
  }

  chargeAt(key: string, at: number): Charge | undefined {
    return this.find('charge', key, at);
  }

  private find(kind: 'credit' | 'charge', key: string, at: number): Charge | undefined {
    this.byStart ??= new Map(
      this.charges
        .toReversed()
        .map((charge) => [`${isCredit(charge) ? 'credit' : 'charge'} ${charge.start} ${charge.key}`, charge]),
    );
    return this.byStart.get(`${kind} ${at} ${key}`);
  }
}
