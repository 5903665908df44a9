// The end of rule 2, and rule 6's zero: rounding a subscription's level, and sharing it among its plans.
import { Fraction } from '#libs/money';
import type { Charge } from './charge';
import { toleranceFor } from './renewals';

/** The conditions on which a plan is held. Only what applies is present, since they are stored by the million. */
export interface Terms {
  paymentMethod?: string;
  metered?: true;
  /** On the line, in minor units. */
  discount?: number;
  /** A refund is lowering it. */
  refunded?: true;
  /** The plan's data source, where a merge has brought it from another. */
  source?: string;
}

/** What one plan adds to a subscription's level, in whole minor units. */
export interface Holding {
  planId: string;
  currency: string;
  mrr: number;
  quantity: number;
  terms: Terms | undefined;
}

interface Sum {
  exact: Fraction;
  error: number;
  quantity: number;
  terms: Terms | undefined;
  refunds: number;
}

/** A subscription's exact level while charges and refunds come and go. */
export class RunningLevel {
  private readonly byCurrency = new Map<string, Map<string, Sum>>();

  addCharge(charge: Charge, sign: 1 | -1): void {
    const sum = this.addValue(charge, sign > 0 ? charge.monthlyValue : charge.monthlyValue.negated());
    if (sign > 0 && (!charge.prorated || sum.quantity === 0)) sum.terms = termsOf(charge);
    // In whole thousandths, so that taking a charge out leaves no floating-point dust behind.
    sum.error += sign * Math.ceil(charge.error * 1000);
    sum.quantity += sign * quantityOf(charge);
  }

  /** With `sign` 1 a refund starts to take `value` away, and with -1 it stops. */
  addRefund(charge: Charge, value: Fraction, sign: 1 | -1): void {
    this.addValue(charge, sign > 0 ? value.negated() : value).refunds += sign;
  }

  private addValue({ currency, planId }: Charge, value: Fraction): Sum {
    const plans = this.byCurrency.get(currency) ?? new Map<string, Sum>();
    const sum = plans.get(planId) ?? {
      exact: Fraction.ZERO,
      error: 0,
      quantity: 0,
      terms: undefined,
      refunds: 0,
    };
    sum.exact = sum.exact.plus(value);
    this.byCurrency.set(currency, plans.set(planId, sum));
    return sum;
  }

  holdings(confirmed: boolean): Holding[] {
    return [...this.byCurrency].flatMap(([currency, plans]) => {
      const sums = [...plans.values()];
      const level = sums.reduce((total, { exact }) => total.plus(exact), Fraction.ZERO).round();
      const error = confirmed ? 0 : sums.reduce((total, sum) => total + sum.error, 0);
      return isZero(level, error) ? [] : shareAmongPlans(level, currency, plans);
    });
  }
}

export function soleHolding(charge: Charge): Holding[] {
  const mrr = charge.monthlyValue.round();
  const { planId, currency } = charge;
  return mrr > 0
    ? [{ planId, currency, mrr, quantity: Math.max(1, quantityOf(charge)), terms: termsOf(charge) }]
    : [];
}

export function sameHoldings(a: readonly Holding[], b: readonly Holding[]): boolean {
  return (
    a.length === b.length &&
    a.every(({ planId, currency, mrr, quantity, terms }, index) => {
      const other = b[index];
      return (
        other?.mrr === mrr &&
        other.planId === planId &&
        other.currency === currency &&
        other.quantity === quantity &&
        sameTerms(other.terms, terms)
      );
    })
  );
}

export function sameTerms(a: Terms | undefined, b: Terms | undefined): boolean {
  return (
    a === b ||
    (a?.paymentMethod === b?.paymentMethod &&
      a?.metered === b?.metered &&
      a?.discount === b?.discount &&
      a?.refunded === b?.refunded &&
      a?.source === b?.source)
  );
}

function termsOf({ paymentMethod, source, line: { pricing_model, discount } }: Charge): Terms | undefined {
  if (paymentMethod === null && pricing_model !== 'metered' && !discount && !source) return undefined;
  return {
    ...(source && { source }),
    ...(paymentMethod !== null && { paymentMethod }),
    ...(pricing_model === 'metered' && { metered: true }),
    ...(discount ? { discount: Math.abs(discount) } : {}),
  };
}

function isZero(level: number, errorThousandths: number): boolean {
  return level <= (errorThousandths > 0 ? toleranceFor(errorThousandths / 1000) : 0);
}

/** A plan that was credited away keeps no stray cent: the largest plan takes whatever rounding leaves. */
function shareAmongPlans(level: number, currency: string, plans: ReadonlyMap<string, Sum>): Holding[] {
  const holdings = [...plans]
    .map(([planId, sum]) => ({
      sum,
      holding: {
        planId,
        currency,
        mrr: sum.exact.round(),
        quantity: Math.max(1, sum.quantity),
        terms: sum.refunds > 0 ? { ...sum.terms, refunded: true as const } : sum.terms,
      },
    }))
    .sort((a, b) => b.holding.mrr - a.holding.mrr)
    .filter(({ sum, holding }, rank) => rank === 0 || !isZero(holding.mrr, sum.error))
    .map(({ holding }) => holding);
  let excess = holdings.reduce((total, { mrr }) => total + mrr, 0) - level;
  for (const holding of holdings) {
    const taken = Math.min(excess, holding.mrr);
    holding.mrr -= taken;
    excess -= taken;
  }
  return holdings.filter(({ mrr }) => mrr > 0);
}

function quantityOf({ line }: Charge): number {
  const quantity = Math.abs(line.quantity ?? 1);
  return line.amount_cents < 0 ? -quantity : quantity;
}
