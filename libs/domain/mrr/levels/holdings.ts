// The end of rule 2: a subscription's items are added exactly and rounded once, and the result is shared among its plans.
import { getOrCreate } from '#domain/collections';
import { Fraction } from '#domain/money';
import type { Override } from '../corrections';
import type { Item } from '../items/model';
import type { Moment } from './endings';
import { type Hold, isCounted, type ItemLevel } from './item-level';

/** The conditions on which a plan is held. Only what applies is present, since they are stored by the million. */
export interface Conditions {
  paymentMethod?: string;
  metered?: true;
  /** On the line, in minor units. */
  discount?: number;
  /** A refund is lowering it. */
  refunded?: true;
  /** It is worth nothing for now, and its customer still counts. */
  held?: Hold;
  /** The plan's data source, where a merge has brought it from another. */
  source?: string;
}

/** What one plan adds to a subscription's level, in whole minor units. */
export interface Holding {
  planId: string;
  currency: string;
  mrr: number;
  quantity: number;
  terms: Conditions | undefined;
}

/** One plan of a subscription, from a moment on. */
export interface Level extends Moment {
  /** The same for all levels of one plan and currency. */
  key: string;
  planId: string;
  currency: string;
  holding: Holding | undefined;
  /** The items that changed at this moment. None where a cent of rounding has moved. */
  changes: ItemLevel[];
  /** The correction that sets it. */
  override?: Override;
}

interface Plan {
  key: string;
  planId: string;
  currency: string;
  exact: Fraction;
  rounded: number;
  quantity: number;
  items: Map<Item, ItemLevel>;
  holding: Holding | undefined;
}

/** `changes` are all of one subscription's, in order. Each moment gives a level for the plans that it changes alone. */
export function planLevels(changes: readonly ItemLevel[]): Level[] {
  const levels: Level[] = [];
  const totals = new Map<string, CurrencyTotal>();
  const current = new Map<Item, ItemLevel>();
  const totalOf = ({ charge }: ItemLevel) =>
    getOrCreate(totals, charge.currency, () => new CurrencyTotal(charge.currency));
  let touched = new Map<Plan, ItemLevel[]>();
  changes.forEach((change, index) => {
    const before = current.get(change.item);
    current.set(change.item, change);
    const plans = [before && totalOf(before).remove(before), totalOf(change).add(change)];
    for (const plan of new Set(plans)) if (plan) getOrCreate(touched, plan, () => []).push(change);
    if (changes[index + 1]?.at === change.at) return;

    for (const total of totals.values())
      for (const plan of total.shareRounding(touched.keys())) getOrCreate(touched, plan, () => []);
    for (const [plan, own] of touched) {
      const { key, planId, currency } = plan;
      const holding = totals.get(currency)?.holdingOf(plan);
      if (sameHolding(plan.holding, holding)) continue;
      plan.holding = holding;
      const { at, cause, line } = own.findLast(isCounted) ?? own.at(-1) ?? change;
      levels.push({ at, cause, line, key, planId, currency, holding, changes: own });
    }
    touched = new Map();
  });
  return levels;
}

/** A subscription's level in one currency. One large plan carries whatever rounding leaves over. */
class CurrencyTotal {
  private exact = Fraction.ZERO;
  private sumOfRounded = 0;
  private remainder = 0;
  private carrier: Plan | undefined;
  private readonly plans = new Map<string, Plan>();
  private readonly paying = new Set<Plan>();

  constructor(private readonly currency: string) {}

  add(level: ItemLevel): Plan {
    const plan = this.change(level, 1);
    if (isCounted(level)) plan.items.set(level.item, level);
    return plan;
  }

  remove(level: ItemLevel): Plan {
    const plan = this.change(level, -1);
    plan.items.delete(level.item);
    return plan;
  }

  /** Returns the plans whose share of the rounding has changed. */
  shareRounding(changed: Iterable<Plan>): Plan[] {
    const [before, remainder] = [this.carrier, this.exact.round() - this.sumOfRounded];
    const candidates = before && this.paying.has(before) ? [before, ...changed] : this.paying;
    let carrier: Plan | undefined;
    for (const plan of remainder === 0 ? [] : candidates)
      if (this.paying.has(plan) && plan.rounded > (carrier?.rounded ?? -1)) carrier = plan;
    const isSame = carrier === before && remainder === this.remainder;
    [this.carrier, this.remainder] = [carrier, remainder];
    return isSame ? [] : [before, carrier].filter((plan) => plan !== undefined);
  }

  holdingOf(plan: Plan): Holding | undefined {
    const { planId, currency, items, rounded } = plan;
    const mrr = Math.max(0, rounded + (plan === this.carrier ? this.remainder : 0));
    for (const level of items.values()) {
      if (mrr > 0 && level.hold === undefined)
        return { planId, currency, mrr, quantity: plan.quantity, terms: termsOf(level) };
      if (mrr === 0 && level.hold !== undefined)
        return { planId, currency, mrr, quantity: 0, terms: termsOf(level) };
    }
    return undefined;
  }

  private change({ charge: { planId }, value, quantity }: ItemLevel, sign: 1 | -1): Plan {
    const { currency } = this;
    const plan = getOrCreate(this.plans, planId, () => ({
      key: currency + planId,
      planId,
      currency,
      exact: Fraction.ZERO,
      rounded: 0,
      quantity: 0,
      items: new Map<Item, ItemLevel>(),
      holding: undefined,
    }));
    if (!value.isPositive) return plan;
    const signed = sign > 0 ? value : value.negated();
    this.exact = this.exact.plus(signed);
    plan.exact = plan.exact.plus(signed);
    plan.quantity += sign * Math.max(1, quantity);
    this.sumOfRounded -= plan.rounded;
    this.sumOfRounded += plan.rounded = plan.exact.round();
    if (plan.exact.isPositive) this.paying.add(plan);
    else this.paying.delete(plan);
    return plan;
  }
}

export function sameHolding(a: Holding | undefined, b: Holding | undefined): boolean {
  return a?.mrr === b?.mrr && a?.quantity === b?.quantity && sameTerms(a?.terms, b?.terms);
}

function sameTerms(a: Conditions | undefined, b: Conditions | undefined): boolean {
  return (
    a === b ||
    (a?.paymentMethod === b?.paymentMethod &&
      a?.metered === b?.metered &&
      a?.discount === b?.discount &&
      a?.refunded === b?.refunded &&
      a?.held === b?.held &&
      a?.source === b?.source)
  );
}

function termsOf({ charge, isRefunded, hold }: ItemLevel): Conditions | undefined {
  const { paymentMethod, source, line } = charge;
  const { discount } = charge.extends ?? charge;
  const isMetered = line.pricing_model === 'metered';
  if (paymentMethod === null && !isMetered && !discount && !source && !isRefunded && !hold) return undefined;
  return {
    ...(source && { source }),
    ...(paymentMethod !== null && { paymentMethod }),
    ...(isMetered && { metered: true }),
    ...(discount ? { discount } : {}),
    ...(isRefunded && { refunded: true }),
    ...(hold && { held: hold }),
  };
}
