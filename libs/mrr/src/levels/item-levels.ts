// An item's exact value over time: its terms, with their prorations, refunds, pauses and free periods.
import { DAY_MS } from '#libs/calendar';
import { Fraction } from '#libs/money';
import type { Item, Term } from '../items/model';
import { isFreePeriod } from '../items/prices';
import { type Charge, hasFailed, isContract } from '../lines/charge';
import type { Pause } from '../lines/notices';
import { endOf, type Moment, startOf } from './endings';

/** Why a customer who pays nothing still counts as one. */
export type Hold = 'pause' | 'free';

/** From a moment on. */
export interface ItemLevel extends Moment {
  item: Item;
  term: Term;
  /** False once it has stopped. A running item may be worth nothing. */
  isRunning: boolean;
  /** The line that names its plan and conditions. */
  charge: Charge;
  value: Fraction;
  quantity: number;
  isRefunded: boolean;
  hold: Hold | undefined;
}

/** How the time ahead is seen. */
export interface Outlook {
  endOf(term: Term): Moment;
  pausesOf(term: Term): readonly Pause[];
  /** Whether a pause is followed by payment though no line says so yet. */
  expectsResumption: boolean;
}

export const asItStands = (now: number): Outlook => ({
  endOf: (term) => endOf(term, now),
  pausesOf: ({ pauses }) => pauses,
  expectsResumption: false,
});

export const isCounted = ({ value, hold }: ItemLevel): boolean => hold !== undefined || value.isPositive;

/** Every change of each item, future ones included. The items are one customer's. */
export function itemLevels(items: readonly Item[], outlook: Outlook): Map<Item, ItemLevel[]> {
  const levels = new Map<Item, ItemLevel[]>();
  /** Until when each term that is followed by another kept its customer. */
  const countedUntil = new Map<Term, number>();
  for (const item of items.length === 1 ? items : items.toSorted((a, b) => a.first.at - b.first.at)) {
    const own: ItemLevel[] = [];
    let until = item.first.previous && countedUntil.get(item.first.previous);
    for (const term of item.terms) {
      const end = outlook.endOf(term);
      const wasCustomer = until !== undefined && until >= term.at;
      until = undefined;
      if (end.at <= term.at) {
        // It never counted, so what went before ends with it, and for the same reason.
        const last = own.at(-1);
        if (last?.at === term.at) Object.assign(last, { cause: end.cause, line: end.line });
        continue;
      }
      const last = levelsOf(item, term, end.at, wasCustomer, outlook, (level) => record(own, level));
      if (isCounted(last)) until = end.at;
      if (end.at < Infinity) own.push(stopped(last, end));
    }
    if (until !== undefined) countedUntil.set(item.last, until);
    levels.set(item, own);
  }
  return levels;
}

function stopped({ item, term, charge }: ItemLevel, { at, cause, line }: Moment): ItemLevel {
  return {
    at,
    cause,
    line,
    item,
    term,
    isRunning: false,
    charge,
    value: Fraction.ZERO,
    quantity: 0,
    isRefunded: false,
    hold: undefined,
  };
}

/** A renewal on the same conditions is no change. */
function record(levels: ItemLevel[], level: ItemLevel): void {
  if (levels.at(-1)?.at === level.at) levels.pop();
  const last = levels.at(-1);
  const isSame =
    last?.isRunning &&
    last.value.equals(level.value) &&
    last.quantity === level.quantity &&
    last.hold === level.hold &&
    last.isRefunded === level.isRefunded &&
    haveSameConditions(last.charge, level.charge);
  if (!isSame) levels.push(level);
}

function haveSameConditions(a: Charge, b: Charge): boolean {
  return (
    a.planId === b.planId &&
    a.paymentMethod === b.paymentMethod &&
    a.discount === b.discount &&
    a.line.pricing_model === b.line.pricing_model &&
    a.measure.whole === b.measure.whole
  );
}

interface Step extends Moment {
  apply(): void;
}

/** Reports each level of a term before `until`, and returns the last. */
function levelsOf(
  item: Item,
  term: Term,
  until: number,
  wasCustomer: boolean,
  outlook: Outlook,
  report: (level: ItemLevel) => void,
): ItemLevel {
  const { opening, charges, reductions = [], unpaid } = term;
  const pauses = outlook.pausesOf(term);
  const { cause, line } = startOf(opening);
  let level: ItemLevel = {
    ...{ at: term.at, cause, line, item, term, isRunning: true, charge: opening },
    ...{ value: opening.monthlyValue, quantity: opening.quantity, isRefunded: false, hold: undefined },
  };
  // Nearly every term is one plain line, which needs no sweep.
  if (charges.length === 1 && pauses.length === 0 && reductions.length === 0 && opening.price > 0) {
    report(level);
    return level;
  }

  const state = new TermState(opening);
  const steps: Step[] = [
    ...charges.map((charge) => ({
      ...startOf(charge, Math.max(charge.start, term.at)),
      apply: () => state.add(charge),
    })),
    ...(unpaid && !unpaid.isWhole ? charges.slice(1).filter(hasFailed).reverse() : []).map(
      (charge): Step => ({
        ...{
          at: Math.max(charge.start, unpaid?.at ?? Infinity),
          cause: 'unpaid',
          line: unpaid?.line ?? line,
        },
        apply: () => state.remove(charge),
      }),
    ),
    ...reductions.map(({ at, refund, charge, share }): Step => ({
      at,
      cause: 'refund',
      line: refund,
      apply: () => state.refund(charge, share),
    })),
    ...pauses.flatMap((pause): Step[] => [
      {
        at: Math.max(pause.at, term.at),
        cause: 'pause',
        line: pause.line,
        apply: () => (state.isPaused = true),
      },
      {
        at: resumesAfter(pause, term, outlook) ? pause.until : Infinity,
        ...{ cause: 'resumption', line: pause.line },
        apply: () => (state.isPaused = !state.value.isPositive),
      },
    ]),
  ];
  const due = steps.filter(({ at }) => at < until).sort((a, b) => a.at - b.at);
  let [isCustomer, isFree] = [wasCustomer, false];
  due.forEach((step, index) => {
    step.apply();
    if (due[index + 1]?.at === step.at) return;
    const { value, charge, quantity, isRefunded, isPaused } = state;
    if (step.at === term.at) isFree = isFreePeriod(term) && (opening.price === 0 || isWaived(term));
    isFree &&= !value.isPositive;
    const hold = !isCustomer ? undefined : isPaused ? 'pause' : isFree ? 'free' : undefined;
    const pays = !isPaused && value.isPositive;
    level = { ...level, at: step.at, cause: step.cause, line: step.line, charge, isRefunded, hold };
    Object.assign(level, { value: pays ? value : Fraction.ZERO, quantity: pays ? quantity : 0 });
    isCustomer = isCounted(level);
    report(level);
  });
  return level;
}

/** A period that is credited whole from its start was given away if billing goes on, or if its own invoice says so. */
function isWaived({ next, charges: [opening, credit] }: Term): boolean {
  const number = opening?.line.invoice_number;
  return next?.kind === 'renewal' || (number !== null && number === credit?.line.invoice_number);
}

/** With paid time left it resumes as the pause ends. Otherwise it stays held until its next line. */
function resumesAfter({ at, until }: Pause, { end, next, opening }: Term, outlook: Outlook): boolean {
  if (next && next.at - until <= DAY_MS) return false;
  return until < end || isContract(opening) || (next ? at < end : outlook.expectsResumption);
}

class TermState {
  quantity = 0;
  isPaused = false;
  private billed = Fraction.ZERO;
  private refunded = Fraction.ZERO;
  private readonly refundedShares = new Map<Charge | null, Fraction>();

  constructor(public charge: Charge) {}

  get value(): Fraction {
    return this.isRefunded ? this.billed.minus(this.refunded) : this.billed;
  }

  get isRefunded(): boolean {
    return this.refundedShares.size > 0;
  }

  /** A refund lowers the level until the item's next line. */
  add(charge: Charge): void {
    const isNewPlan = charge.planId !== this.charge.planId;
    if (isNewPlan || (charge.price > 0 && !this.billed.isPositive)) this.charge = charge;
    this.billed = this.billed.plus(charge.monthlyValue);
    this.quantity = this.billed.isPositive
      ? isNewPlan
        ? Math.abs(charge.quantity)
        : this.quantity + charge.quantity
      : 0;
    this.refunded = Fraction.ZERO;
    this.refundedShares.clear();
  }

  remove(charge: Charge): void {
    this.billed = this.billed.minus(charge.monthlyValue);
    this.quantity -= charge.quantity;
  }

  /** Refunds that apply together take away the whole line at most. */
  refund(charge: Charge | null, share: Fraction): void {
    const before = this.refundedShares.get(charge) ?? Fraction.ZERO;
    const total = before.plus(share).exceeds(Fraction.ONE) ? Fraction.ONE : before.plus(share);
    this.refundedShares.set(charge, total);
    this.refunded = this.refunded.plus((charge?.monthlyValue ?? this.billed).times(total.minus(before)));
  }
}
