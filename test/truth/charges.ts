// Decides what is charged for which days. How that is written down is left to `billing.ts`.
import { addMonths, type Day } from '#domain/calendar';
import type { Ending, Item, Span, Term } from './life';
import { type Offer, planOf, priceOf } from './offers';
import type { Style } from './styles';
import type { Note } from './traits';

export interface Charge extends Span {
  /** A `part` is a period of its own. A `proration` or a `credit` adjusts one that is running. */
  role: 'whole' | 'part' | 'proration' | 'credit';
  term: Term;
  offer: Offer;
  cents: number;
  /** What one interval costs on these terms. */
  wholeCents: number;
  quantity: number;
  prorated?: true;
}

const isPlain = (term: Term) =>
  term.from === term.cycle.from && term.to === term.cycle.to && term.changes.length === 0;

export const isPeriod = ({ role }: Charge) => role === 'whole' || role === 'part';

export function chargesOf(item: Item, ending: Ending | null, style: Style, note: Note): Charge[] {
  const charges = item.terms.flatMap((term, index) => {
    if (term.kind === 'paused' || term.kind === 'late') return [];
    if (term.kind !== 'paid' && term.kind !== 'unpaid') return [charge('whole', term, term, term.offer, 0)];
    if (style.dating === 'in arrears') return chargeUsedDays(term, note);
    if (term.to < term.cycle.to) return chargeCutTerm(term, item.terms[index + 1], ending, style, note);
    if (term.from > term.cycle.from) return [stub(term, style)];
    return [...instalmentsOf(term, style, note), ...prorationsOf(term, style, note)];
  });
  return item.name === 'base' ? prepaid(withStubMerged(charges, style, note), style, note) : charges;
}

function charge(
  role: Charge['role'],
  term: Term,
  { from, to }: Span,
  offer: Offer,
  wholeCents: number,
): Charge {
  const share = (to - from) / (term.cycle.to - term.cycle.from);
  const cents = Math.sign(wholeCents) * Math.round(Math.abs(wholeCents) * share);
  const prorated = role === 'proration' || role === 'credit' || undefined;
  return { role, term, from, to, offer, cents, wholeCents, quantity: offer.seats, prorated };
}

const whole = (term: Term) => charge('whole', term, term.cycle, term.offer, priceOf(term.offer));

const credit = (term: Term, from: Day, offer: Offer) =>
  charge('credit', term, { from, to: term.cycle.to }, offer, -priceOf(offer));

const stub = (term: Term, style: Style): Charge => ({
  ...charge('part', term, term, term.offer, priceOf(term.offer)),
  prorated: style.flagsStubs || undefined,
});

/** Afterwards the seller knows what was used, so it needs no credits. */
function chargeUsedDays(term: Term, note: Note): Charge[] {
  if (isPlain(term)) return [whole(term)];
  if (term.changes.length > 0) note('a period split at a change', term.to);
  const steps = [{ day: term.from, offer: term.offer }, ...term.changes];
  return steps.map(({ day, offer }, index) =>
    charge('part', term, { from: day, to: steps[index + 1]?.day ?? term.to }, offer, priceOf(offer)),
  );
}

function chargeCutTerm(term: Term, next: Term | undefined, ending: Ending | null, style: Style, note: Note) {
  const credited = [whole(term), credit(term, term.to, term.offer)];
  if (next) {
    const isUpgrade = priceOf(next.offer) >= priceOf(term.offer) && next.cycle.to > term.cycle.to;
    // A restart that is itself cut short may be billed for less than the period that it follows.
    const keeps = isUpgrade && isPlain(next) && !style.creditsUpgrades && !style.instalmentMonths;
    note(keeps ? 'restart with no credit' : 'restart with a credit', term.to);
    return keeps ? [whole(term)] : credited;
  }
  const endsAll = ending?.day === term.to && (ending.how === 'refund' || ending.how === 'cancellation');
  if (endsAll && (ending.how === 'refund' || style.lastPeriod === 'kept')) return [whole(term)];
  note(style.lastPeriod === 'stub' ? 'last stub' : 'unused time credited', term.to);
  return style.lastPeriod === 'stub' ? [stub(term, style)] : credited;
}

function instalmentsOf(term: Term, { instalmentMonths: months }: Style, note: Note): Charge[] {
  const all = whole(term);
  const count = 12 / months;
  if (!months || term.offer.interval !== 'year' || !isPlain(term) || all.cents % count !== 0) return [all];
  note('instalments', term.from);
  return Array.from({ length: count }, (_, index) => ({
    ...all,
    from: addMonths(term.from, index * months),
    to: index === count - 1 ? term.to : addMonths(term.from, (index + 1) * months),
    cents: all.cents / count,
  }));
}

function prorationsOf(term: Term, style: Style, note: Note): Charge[] {
  return term.changes.flatMap(({ day, offer }, index) => {
    const old = (term.changes[index - 1] ?? term).offer;
    const rest = { from: day, to: term.to };
    note(style.netsChanges ? 'net difference' : 'credit and charge', day);
    if (!style.netsChanges)
      return [credit(term, day, old), charge('proration', term, rest, offer, priceOf(offer))];
    const difference = priceOf(offer) - priceOf(old);
    // Money comes back on the plan that it was paid for.
    const named = difference < 0 && planOf(offer) !== planOf(old) ? old : offer;
    const net = charge(difference < 0 ? 'credit' : 'proration', term, rest, named, difference);
    return [{ ...net, quantity: Math.abs(offer.seats - old.seats) || offer.seats }];
  });
}

function withStubMerged(charges: Charge[], style: Style, note: Note): Charge[] {
  const [first, second, ...rest] = charges;
  if (!style.mergesStub || first?.role !== 'part' || !second || !continues(first, second)) return charges;
  note('stub merged with the next period');
  return [{ ...first, to: second.to, cents: first.cents + second.cents, prorated: undefined }, ...rest];
}

function prepaid(charges: Charge[], { prepaidTerms }: Style, note: Note): Charge[] {
  const blocks: Charge[] = [];
  for (const next of charges) {
    const last = blocks.at(-1);
    const most = next.offer.interval === 'month' ? prepaidTerms : Math.min(prepaidTerms, 2);
    const isOpen =
      last?.role === 'whole' && last.cents >= last.wholeCents && last.cents < last.wholeCents * most;
    if (isOpen && continues(last, next)) {
      note('several periods prepaid', last.from);
      blocks[blocks.length - 1] = { ...last, to: next.to, cents: last.cents + next.cents };
    } else blocks.push(next);
  }
  return blocks;
}

/** Whether `next` is one more whole, uneventful period at the same price. */
function continues(last: Charge, next: Charge): boolean {
  const isSame = next.offer === last.offer && next.from === last.to;
  return isSame && next.term.kind === 'paid' && isPlain(next.term) && next.cents === next.wholeCents;
}
