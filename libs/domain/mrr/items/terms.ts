// Rules 4 and 6: which charges open a period, and which adjust one.
import type { Context } from '../context';
import { type Charge, isContract, isCredit, measure } from '../lines/charge';
import type { Pause } from '../lines/notices';
import type { Term } from './model';
import { type Starts, TermIndex } from './term-index';

const NO_PAUSES: readonly Pause[] = [];
/** Values this close are taken for the same price while neither is settled. */
const NEAR = 0.035;

/** Of one subscription's charges, in order of their start. Credits are left to `applyCredits`. */
export function buildTerms(
  charges: readonly Charge[],
  starts: Starts,
  cancelledAt: (opening: Charge) => number,
  context: Context,
): Term[] {
  const terms: Term[] = [];
  const index = new TermIndex(charges, starts);
  for (const charge of charges) {
    if (isCredit(charge)) continue;
    const own = index.runningOn(charge);
    const running = own && cancelledAt(own.opening) >= charge.start ? own : undefined;
    const host = index.hostOf(charge, own);
    if (host) endWith(charge, host);
    else if (charge.measures.length > 1 && index.endsAt(charge.start)) measure(charge, { follows: true });

    if (running && adjusts(charge, running, index)) {
      running.charges.push(charge);
      if (charge.end > running.end + charge.slackMs) running.end = charge.end;
      continue;
    }
    if (!running && host && isNetUpgrade(charge, host, index)) {
      index.move(host, charge).charges.push(charge);
      continue;
    }
    // Paid time is not taken away by a free line that covers it.
    const isFree = charge.price === 0 && charge.prorated !== false && !isContract(charge);
    const paidUntil =
      isFree && running && running.opening.price > 0 && !index.starts.hasCredit(charge.key, charge.start)
        ? running.end
        : 0;
    if (paidUntil > 0 && charge.end <= paidUntil + charge.slackMs)
      context.ignore(charge.line, 'within_paid_time', running?.opening.line);
    else terms.push(index.add(termOf(charge, paidUntil > 0 ? paidUntil : charge.start)));
  }
  return terms.sort((a, b) => a.at - b.at);
}

function termOf(opening: Charge, at: number): Term {
  const { end } = opening;
  // Naming the usual fields now keeps all terms of one shape for the engine.
  return {
    at,
    opening,
    charges: [opening],
    end,
    graceEnd: end,
    dueAt: end,
    isInArrears: false,
    waitEnd: end,
    pauses: NO_PAUSES,
    allPauses: NO_PAUSES,
    cancellation: undefined,
    next: undefined,
    previous: undefined,
  };
}

export function endWith(charge: Charge, { opening: host }: Term): void {
  charge.end = host.end;
  if (charge.period.calendar === host.period.calendar)
    charge.period = { ...charge.period, until: host.period.until, otherUntil: null };
  measure(charge, { host });
  if (charge.start > host.start) charge.isCoTermed = true;
}

/** A line for the rest of a running period adds to it, or states its new price. The renewal tells which. */
function adjusts(charge: Charge, running: Term, index: TermIndex): boolean {
  if (isContract(charge) || isContract(running.opening)) return false;
  if (charge.prorated === true) return true;
  if (charge.end !== running.end) return false;
  if (charge.start === running.at) return true;
  if (charge.prorated === false || charge.itemId !== null || charge.period.written === null) return false;
  if (charge.price === 0 || index.starts.hasCredit(charge.key, charge.start)) return charge.price > 0;

  const [before, own] = [index.levelOf(running), charge.monthlyValue.toNumber()];
  const renewal = index.starts.chargeAt(charge.key, running.end)?.monthlyValue.toNumber() ?? NaN;
  const isRenewedAt = (value: number): boolean => Math.abs(renewal - value) <= NEAR * own;
  if (isRenewedAt(before + own)) return true;
  const isDearer = own > before * (1 + NEAR);
  if (!isDearer || !isRenewedAt(own)) charge.guess = isDearer ? 'replaces' : 'adds';
  return !isDearer;
}

/** An upgrade may be billed as the difference alone. The new plan then renews at the sum, and the old one does not. */
function isNetUpgrade(charge: Charge, host: Term, index: TermIndex): boolean {
  const { key, itemId, currency } = host.opening;
  if (
    !charge.prorated ||
    itemId !== null ||
    currency !== charge.currency ||
    index.starts.chargeAt(key, host.end)
  )
    return false;
  const own = charge.monthlyValue.toNumber();
  const renewal = index.starts.chargeAt(charge.key, host.end)?.monthlyValue.toNumber() ?? NaN;
  return (
    Math.abs(renewal - index.levelOf(host) - own) <= NEAR * own && !index.starts.hasCredit(key, charge.start)
  );
}
