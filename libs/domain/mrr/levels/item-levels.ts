// Each item's exact value over time, from one term to the next.
import { Fraction } from '#domain/money';
import type { Item, Term } from '../items/model';
import type { Charge } from '../lines/charge';
import { endOf, type Moment } from './endings';
import { isCounted, type ItemLevel, type Outlook } from './item-level';
import { termLevels } from './term-levels';

export const asItStands = (now: number): Outlook => ({
  endOf: (term) => endOf(term, now),
  pausesOf: ({ pauses }) => pauses,
  expectsResumption: false,
});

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
      const inTerm = termLevels(item, term, end.at, wasCustomer, outlook);
      for (const level of inTerm) record(own, level);
      const last = inTerm.at(-1) as ItemLevel;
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
