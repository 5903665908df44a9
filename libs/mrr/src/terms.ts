// Rules 4, 6, 7 and 8: how a subscription's charges replace, adjust and outlive each other.

import type { Fraction } from '#libs/money';
import type { Invoice } from '#libs/records';
import { type Charge, type Context, type Expiry, scaleByRunningLine } from './charge';
import { compareText } from '#libs/collections';

export interface Cancellation {
  at: number;
  line: Invoice;
}

/** The part of a charge's monthly value that a refund takes away. */
export interface Reduction {
  at: number;
  refund: Invoice;
  charge: Charge;
  share: Fraction;
}

/** The lines that start together, with the prorations that adjust them, until the next lines replace them. */
export interface Term {
  at: number;
  /** In order of their start. */
  charges: Charge[];
  /** The latest among its charges. */
  expiry: Expiry;
  cancellation: Cancellation | undefined;
  nextTermAt: number;
  /** What comes next is a merged customer's subscription. */
  isHandedOver: boolean;
  reductions: Reduction[];
  /** From here on the renewal has confirmed the level, so that scaling leaves no error. */
  confirmedFrom: number;
}

export function buildTerms(
  chargesByStart: readonly Charge[],
  cancellationAfter: (instant: number) => Cancellation | undefined,
  context: Context,
): Term[] {
  const terms: Term[] = [];
  const open = (at: number, charges: Charge[]): Term => {
    const previous = terms.at(-1);
    if (previous) previous.nextTermAt = at;
    const term: Term = {
      at,
      charges,
      expiry: shareExpiries(charges),
      cancellation: cancellationAfter(at),
      nextTermAt: Infinity,
      isHandedOver: false,
      reductions: [],
      confirmedFrom: Infinity,
    };
    terms.push(term);
    return term;
  };

  // On a switch from monthly to yearly, the credit for the unused month leaves with the month.
  let replaced: Term | undefined;
  const creditsReplacedLine = (proration: Charge): boolean =>
    isCredit(proration) && replaced !== undefined && lineEndingWith(replaced, proration) !== undefined;

  for (const { at, regular, prorations } of startingTogether(chargesByStart)) {
    const running = runningAt(terms.at(-1), at);
    if (regular.length > 0) {
      replaced = running;
      const term = open(at, withoutReissues(regular, context));
      for (const proration of prorations) {
        if (creditsReplacedLine(proration)) context.ignore(proration.line, 'credits_replaced_line');
        else adjust(term, proration);
      }
    } else if (running && (at !== running.expiry.end || prorations.some(isCredit))) {
      for (const proration of prorations) {
        if (lineEndingWith(running, proration) || !creditsReplacedLine(proration)) adjust(running, proration);
        else context.ignore(proration.line, 'credits_replaced_line');
      }
    } else if (!prorations.every(isCredit)) {
      // Nothing is running, or its period ends right here: these lines are a short period of their own.
      replaced = undefined;
      open(at, prorations);
    } else for (const { line } of prorations) context.ignore(line, 'nothing_to_credit');
  }
  return terms;
}

/** When a later line or a cancellation ends the term, if its charges last that long. */
export function cutoffOf(term: Term): number {
  return Math.min(term.nextTermAt, term.cancellation?.at ?? Infinity);
}

function runningAt(term: Term | undefined, instant: number): Term | undefined {
  return term && instant < cutoffOf(term) && instant <= term.expiry.graceEnd ? term : undefined;
}

function startingTogether(chargesByStart: readonly Charge[]) {
  const groups: { at: number; regular: Charge[]; prorations: Charge[] }[] = [];
  for (const charge of chargesByStart) {
    let group = groups.at(-1);
    if (group?.at !== charge.start) groups.push((group = { at: charge.start, regular: [], prorations: [] }));
    (charge.prorated ? group.prorations : group.regular).push(charge);
  }
  return groups;
}

function withoutReissues(charges: Charge[], { zone, ignore }: Context): Charge[] {
  if (charges.length === 1) return charges;
  const oldestFirst = charges.toSorted(
    (a, b) => zone.instantOf(a.line.date) - zone.instantOf(b.line.date) || compareText(a.line.id, b.line.id),
  );
  const latest = new Map(oldestFirst.map((charge) => [charge.planId, charge]));
  for (const charge of charges) if (latest.get(charge.planId) !== charge) ignore(charge.line, 'reissued');
  return [...latest.values()];
}

/** Returns the latest expiry, after giving it to every charge that ends then. */
function shareExpiries(charges: Charge[]): Expiry {
  const { expiry } = charges.reduce((a, b) => (b.expiry.end > a.expiry.end ? b : a));
  for (const charge of charges) if (charge.expiry.end === expiry.end) charge.expiry = expiry;
  return expiry;
}

function isCredit(charge: Charge): boolean {
  return (charge.line.period_amount_cents ?? charge.line.amount_cents) < 0;
}

/** The regular line that ends where the proration does, as written or as moved; its own plan's by choice. */
function lineEndingWith(term: Term, proration: Charge): Charge | undefined {
  let found: Charge | undefined;
  for (const charge of term.charges) {
    if (charge.prorated) break;
    if (charge.writtenEnd !== proration.writtenEnd && charge.end !== proration.writtenEnd) continue;
    if (charge.planId === proration.planId) return charge;
    found ??= charge;
  }
  return found;
}

function adjust(term: Term, proration: Charge): void {
  const running = lineEndingWith(term, proration);
  if (running) scaleByRunningLine(proration, running);
  else if (proration.end > term.expiry.end) Object.assign(term.expiry, proration.expiry);
  proration.expiry = running?.expiry ?? term.expiry;
  term.charges.push(proration);
}
