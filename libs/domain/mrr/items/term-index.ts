import { firstAfter, getOrCreate, groupBy } from '#domain/collections';
import { type Charge, isContract, isCredit } from '../lines/charge';
import { meanLengthMs } from '../lines/intervals';
import { MAX_CONSIDERED, type Term } from './model';

/** One whole interval, which needs no other line to be understood. */
function isPlain({ prorated, measures, measure, line }: Charge): boolean {
  return (
    !prorated &&
    measures.length === 1 &&
    !measure.part &&
    measure.whole === 1 &&
    line.period_amount_cents === null
  );
}

/** Whether one of these starts within the term, or at its end. */
export function meets({ opening, end }: Term, starts: readonly { at: number }[]): boolean {
  return (firstAfter<{ at: number }>(starts, opening.start - 1)?.at ?? NaN) <= end;
}

/** A subscription's terms so far. Only those that a part period meets are indexed by their end. */
export class TermIndex {
  private readonly latest = new Map<string, Term>();
  private readonly byEnd = new Map<string, Term>();
  private readonly levels = new Map<Term, { counted: number; value: number }>();
  private readonly partStarts: { at: number }[];

  constructor(
    charges: readonly Charge[],
    readonly starts: Starts,
  ) {
    this.partStarts = charges.filter((charge) => !isPlain(charge)).map(({ start }) => ({ at: start }));
  }

  add(term: Term): Term {
    const { key, planId, interval, period, measure } = term.opening;
    this.latest.set(key, term);
    if (!meets(term, this.partStarts)) return term;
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
  runningOn(charge: Charge): Term | undefined {
    const { key, planId, itemId, currency, start, period, prorated, slackMs } = charge;
    const isRunning = (term: Term | undefined): term is Term =>
      term !== undefined && start < term.end - (prorated ? 0 : slackMs / 3);
    const sameEnd =
      itemId !== null || isPlain(charge) ? undefined : this.byEnd.get(`${period.written} ${key}`);
    if (isRunning(sameEnd)) return sameEnd;
    const latest = this.latest.get(key);
    if (isRunning(latest)) return latest;
    // Sources often name the item on prorations alone, or on all but those.
    const onPlan = prorated ? this.latest.get(planId) : undefined;
    const isUnnamed = itemId === null || onPlan?.opening.itemId === null;
    return isRunning(onPlan) && isUnnamed && onPlan.opening.currency === currency ? onPlan : undefined;
  }

  /** A longer whole period that ends with the charge: its own item's by choice, else one of its interval. */
  hostOf(charge: Charge, running: Term | undefined): Term | undefined {
    const { period, interval, start } = charge;
    if (period.written === null || isContract(charge) || isPlain(charge)) return undefined;
    const own = running?.opening.period;
    if (own && (own.written === period.written || own.until === period.written || own.until === period.until))
      return running;
    for (const length of [meanLengthMs(interval), 'any']) {
      const host =
        this.byEnd.get(`written ${period.written} host ${length}`) ??
        this.byEnd.get(`${period.until} host ${length}`);
      if (host) return host.at < start ? host : undefined;
    }
    return undefined;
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

/** A customer's charges by start and item, in whichever subscription: a renewal may come under a new id. */
export class Starts {
  private byStart: Map<number, Charge[]> | undefined;
  private readonly byKey = new Map<number, Map<string, Charge[]>>();

  constructor(private readonly charges: readonly Charge[]) {}

  hasCredit(key: string, at: number): boolean {
    return this.find(key, at).some(isCredit);
  }

  chargeAt(key: string, at: number): Charge | undefined {
    return this.find(key, at).find((charge) => !isCredit(charge));
  }

  private find(key: string, at: number): Charge[] {
    const together = (this.byStart ??= groupBy(this.charges, ({ start }) => start)).get(at) ?? [];
    return (
      getOrCreate(this.byKey, at, () => groupBy(together, (charge) => charge.key))
        .get(key)
        ?.slice(0, MAX_CONSIDERED) ?? []
    );
  }
}
