// Rule 7, and the sweep that turns a subscription's terms into its level over time.
import { Fraction } from '#libs/money';
import type { Invoice } from '#libs/records';
import type { Charge } from './charge';
import type { Override } from './corrections';
import { firstAfter, groupBy } from '#libs/collections';
import { type Holding, RunningLevel, sameHoldings, soleHolding } from './holdings';
import { cutoffOf, type Term } from './terms';

export const CAUSES = [
  'invoice',
  'proration',
  'refund',
  'cancellation',
  'lapse',
  'contract_end',
  'handover',
  'correction',
] as const;
export type Cause = (typeof CAUSES)[number];

interface Moment {
  at: number;
  cause: Cause;
  line: Invoice;
}

/** A subscription's level from a moment on. */
export interface Level extends Moment {
  holdings: Holding[];
  /** The correction that sets it. */
  override?: Override;
}

interface Step extends Moment {
  apply(level: RunningLevel): void;
  /** +1 when a refund starts to apply, -1 when it stops. */
  refunds: number;
}

/** Every change of the level, future ones included, as it looks at `now`. */
export function levelsOf(terms: readonly Term[], now: number): Level[] {
  const levels: Level[] = [];
  const record = ({ at, cause, line }: Moment, holdings: Holding[]): void => {
    if (levels.at(-1)?.at === at) levels.pop();
    if (at === Infinity || sameHoldings(levels.at(-1)?.holdings ?? [], holdings)) return;
    levels.push({ at, cause, line, holdings });
  };

  for (const term of terms) {
    const [first] = term.charges;
    // Nearly every term is one plain line, which needs no sweep.
    if (first && term.charges.length === 1 && first.error === 0 && term.reductions.length === 0) {
      record(startOf(first), soleHolding(first));
      record(endOf(first, term, now), []);
      continue;
    }
    const level = new RunningLevel();
    const steps = stepsOf(term, now);
    let refunds = 0;
    steps.forEach((step, index) => {
      step.apply(level);
      refunds += step.refunds;
      if (steps[index + 1]?.at === step.at) return;
      record(step, level.holdings(step.at >= term.confirmedFrom && refunds === 0));
    });
  }
  return levels;
}

function startOf({ start, prorated, line }: Charge): Moment {
  return { at: start, cause: prorated ? 'proration' : 'invoice', line };
}

export function endOf({ expiry, line }: Charge, term: Term, now: number): Moment {
  const cutoff = cutoffOf(term);
  if (cutoff <= expiry.graceEnd) {
    // A replacing line records its own level at this instant, and so its own cause.
    return {
      at: cutoff,
      cause: term.isHandedOver ? 'handover' : 'cancellation',
      line: term.cancellation?.line ?? line,
    };
  }
  const at = now < expiry.graceEnd ? expiry.graceEnd : expiry.end;
  return { at, cause: line.type === 'contract' ? 'contract_end' : 'lapse', line };
}

/** In order of time; of the steps at one instant, the last gives the cause. */
function stepsOf(term: Term, now: number): Step[] {
  const ends: Step[] = [];
  const starts: Step[] = [];
  const refundStarts: Step[] = [];
  const lineStarts = term.charges.map(startOf);
  const reductionsOf = groupBy(term.reductions, ({ charge }) => charge);

  for (const charge of term.charges) {
    const end = endOf(charge, term, now);
    if (end.at <= charge.start) continue;
    starts.push({ ...startOf(charge), refunds: 0, apply: (level) => level.addCharge(charge, 1) });

    let remaining = Fraction.ONE;
    let refundedUntil = -Infinity;
    for (const { at, share, refund } of reductionsOf.get(charge) ?? []) {
      const nextLine = firstAfter(lineStarts, at);
      const until = nextLine && nextLine.at < end.at ? nextLine : end;
      // Refunds that apply together take away the whole line at most.
      if (at >= refundedUntil) remaining = Fraction.ONE;
      const taken = share.exceeds(remaining) ? remaining : share;
      remaining = remaining.minus(taken);
      refundedUntil = until.at;
      const value = charge.monthlyValue.times(taken);
      const start: Moment = { at, cause: 'refund', line: refund };
      refundStarts.push({ ...start, refunds: 1, apply: (level) => level.addRefund(charge, value, 1) });
      ends.push({ ...until, refunds: -1, apply: (level) => level.addRefund(charge, value, -1) });
    }
    ends.push({ ...end, refunds: 0, apply: (level) => level.addCharge(charge, -1) });
  }
  return [...ends, ...starts, ...refundStarts].filter(({ at }) => at < Infinity).sort((a, b) => a.at - b.at);
}
