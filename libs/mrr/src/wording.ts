// The sentences of an explanation.
import { DAY_MS } from '#libs/calendar';
import { spellMoney } from '#libs/money';
import type { Invoice } from '#libs/records';
import type { BillingInterval } from './billing-period';
import type { Charge, IgnoreReason } from './charge';
import type { Movement } from './movements';

/** As the manual numbers and names them. */
export const RULES = {
  counts: '1. What counts',
  value: '2. Monthly value',
  period: '3. The period',
  subscriptions: '4. Subscriptions',
  short: '5. Short periods',
  proration: '6. Prorations',
  lapse: '7. Lapses',
  cancellation: '8. Cancellations',
  refund: '9. Refunds',
  contract: '10. Contracts',
  correction: 'Corrections',
} as const;

export const IGNORED: Record<IgnoreReason, [rule: string, why: (line: Invoice) => string]> = {
  status: [RULES.counts, ({ status }) => `It is ${status === 'draft' ? 'a draft' : status}.`],
  metered: [RULES.counts, () => 'It is metered usage, and metered_in_mrr is off.'],
  one_time: [RULES.counts, () => 'It is a one-time charge, which is cash and does not recur.'],
  no_period: [RULES.period, () => 'Its period has no length.'],
  reissued: [
    RULES.subscriptions,
    () => 'A later line for the same plan and start replaces it, as a reissue.',
  ],
  nothing_to_credit: [RULES.proration, () => 'It is a credit, and nothing was running that it could lower.'],
  credits_replaced_line: [
    RULES.proration,
    () => 'It credits a line that had been replaced, and so had already stopped counting.',
  ],
  refunds_are_cash: [RULES.refund, () => 'It is a refund, and refunds_reduce_mrr is off.'],
  nothing_to_refund: [
    RULES.refund,
    () => 'It is a refund of no single running line in its currency, so it is cash alone.',
  ],
  refund_too_large: [RULES.refund, () => 'It is a refund of more than its line, so it is cash alone.'],
};

function per({ billing_freq, billing_freq_count }: BillingInterval, intervals = 1): string {
  const count = billing_freq_count * intervals;
  return count === 1 ? `a ${billing_freq}` : `for ${count} ${billing_freq}s`;
}

const days = (ms: number): number => Number((ms / DAY_MS).toPrecision(4));

/** Such as "$1,200.00 a year is $100.00 a month". */
export function arithmeticOf({ line, currency, interval, monthlyValue, scaling, basis }: Charge): string {
  const monthly = `${spellMoney(monthlyValue.round(), currency)} a month`;
  const price = spellMoney(line.period_amount_cents ?? line.amount_cents, currency);
  if (scaling) {
    const whole = per(interval, scaling.intervals).replace(/^for /, '');
    return `${price} for ${days(scaling.ownMs)} of the ${days(scaling.wholeMs)} days of ${whole} is ${monthly}`;
  }
  const billed = `${price} ${per(interval, line.period_amount_cents === null ? basis.intervals : 1)}`;
  return billed === monthly ? `it bills ${monthly}` : `${billed} is ${monthly}`;
}

export function ruleOf({ line, prorated, scaling, basis }: Charge): string {
  if (line.type === 'contract') return RULES.contract;
  if (prorated) return RULES.proration;
  return scaling ? RULES.short : basis.intervals > 1 ? RULES.period : RULES.value;
}

export function outcomeOf({ type, mrrChange, mrrAfter, currency }: Movement): string {
  const [before, change, after] = [mrrAfter - mrrChange, Math.abs(mrrChange), mrrAfter].map((amount) =>
    spellMoney(amount, currency),
  );
  const why = {
    new: 'The customer pays for the first time',
    reactivation: 'The customer pays again',
    churn: 'The customer pays nothing any more',
    expansion: 'The customer pays more',
    contraction: 'The customer pays less',
  }[type ?? 'expansion'];
  return `${why}: ${before} ${mrrChange < 0 ? '-' : '+'} ${change} = ${after} a month.`;
}
