// Rule 9: which refunds bear on MRR, and on which term.
import { DAY_MS } from '#libs/calendar';
import { compareText, getOrCreate, groupBy } from '#libs/collections';
import { Fraction } from '#libs/money';
import type { Invoice } from '#libs/records';
import type { Context } from '../context';
import { type Charge, isContract } from '../lines/charge';
import type { Subscription, Term } from './model';
import { Overpayments } from './overpayments';

interface Target {
  term: Term;
  charges: Charge[];
}

const billedBy = (charges: readonly Charge[]): number => charges.reduce((sum, { amount }) => sum + amount, 0);

/** Of one customer. `credits` are all of their lines that return time, whether or not they count. */
export function applyRefunds(
  refunds: readonly Invoice[],
  credits: readonly Invoice[],
  subscriptions: readonly Subscription[],
  context: Context,
): void {
  if (refunds.length === 0) return;
  const { zone, rules, ignore } = context;
  if (rules.refunds === 'cash') return refunds.forEach((refund) => ignore(refund, 'refunds_are_cash'));
  const targets = new RefundTargets(subscriptions);
  const overpayments = new Overpayments(subscriptions, credits, context);
  const refundedSoFar = new Map<Term, number>();
  const inOrder = refunds
    .map((refund) => ({ refund, at: zone.instantOf(refund.date) }))
    .sort((a, b) => a.at - b.at || compareText(a.refund.id, b.refund.id));

  for (const { refund, at } of inOrder) {
    const named = targets.namedBy(refund);
    const isOfUncounted = refund.refunded_invoice_id !== null && (!named || billedBy(named.charges) < 0);
    const { left, of } = isOfUncounted ? { left: 0, of: null } : overpayments.settle(refund, at, named);
    const found = left === 0 ? [] : targets.of(refund, at, left);
    const billed = billedBy(found.flatMap(({ charges }) => charges));
    const isTooLarge = left > billed && (rules.refunds === 'proportional' || !named);
    if (billed <= 0) ignore(refund, left === 0 && of ? of : 'nothing_to_refund');
    else if (isTooLarge) ignore(refund, 'refund_too_large');
    else if (rules.refunds === 'proportional') {
      const share = Fraction.of(left, billed);
      for (const { term, charges } of found)
        for (const charge of charges)
          (term.reductions ??= []).push({ at: Math.max(at, charge.start), refund, charge, share });
    } else {
      let isWhole = false;
      for (const { term, charges } of found) {
        const total = (refundedSoFar.get(term) ?? 0) + (left * billedBy(charges)) / billed;
        refundedSoFar.set(term, total);
        if (
          term.returned ||
          total < billedBy(term.charges.filter(({ start }) => start <= Math.max(at, term.at))) - 0.5
        )
          continue;
        term.returned = { at: Math.max(at, term.at), line: refund };
        isWhole = true;
      }
      if (!isWhole) ignore(refund, 'partial_refund', found[0]?.term.opening.line);
    }
  }
}

/** A whole refund was goodwill after all if the next period is billed on time. Call it once terms are linked. */
export function forgiveGoodwill(
  subscriptions: readonly Subscription[],
  { ignore }: Pick<Context, 'ignore'>,
): void {
  for (const term of subscriptions.flatMap(({ terms }) => terms)) {
    const { returned, next, end, opening } = term;
    if (!returned || !next || next.kind === 'dropped') continue;
    const isLater = next.at > returned.at + Math.max(opening.slackMs, DAY_MS);
    if (next.at < end - opening.slackMs && isLater && term.creditedAt === undefined) continue;
    term.returned = undefined;
    ignore(returned.line, 'billed_on_after_refund', next.term.opening.line);
  }
}

/** Must be asked in order of time. */
class RefundTargets {
  private readonly byLineId = new Map<string, Target>();
  private readonly byInvoice: Map<string | null, Term[]>;
  private readonly upcoming: { term: Term; id: string | null }[];
  private readonly running = new Map<string | null, Map<string, Term>>();

  constructor(subscriptions: readonly Subscription[]) {
    // A contract is no cash, so nothing of it can be paid back.
    const billed = subscriptions.flatMap(({ id, terms }) =>
      terms.flatMap((term) => (isContract(term.opening) ? [] : { term, id })),
    );
    for (const { term } of billed)
      for (const charge of term.charges)
        for (const { id } of charge.lines) this.byLineId.set(id, { term, charges: [charge] });
    this.byInvoice = groupBy(
      billed.map(({ term }) => term),
      ({ opening }) => opening.line.invoice_number,
    );
    this.upcoming = billed.sort((a, b) => a.term.at - b.term.at).reverse();
  }

  namedBy({ refunded_invoice_id }: Invoice): Target | undefined {
    return refunded_invoice_id === null ? undefined : this.byLineId.get(refunded_invoice_id);
  }

  of(refund: Invoice, at: number, amount: number): Target[] {
    const isOpen = ({ term }: Target): boolean =>
      term.opening.currency === refund.currency && at < term.end && at <= (term.cancellation?.at ?? at);
    const named = this.namedBy(refund);
    if (named) {
      // A refund of a whole invoice may name its first line.
      const number = named.term.opening.line.invoice_number;
      const invoice = (
        number === null || amount <= billedBy(named.charges) ? [] : (this.byInvoice.get(number) ?? [])
      ).map((term) => ({ term, charges: [term.opening] }));
      return (billedBy(invoice.flatMap(({ charges }) => charges)) === amount ? invoice : [named]).filter(
        isOpen,
      );
    }
    const all = this.runningAt(at, refund.subscription_id)
      .map((term) => ({ term, charges: term.charges.filter(({ start }) => start <= at) }))
      .filter(isOpen)
      .filter(({ term }) => refund.item_id === null || term.opening.itemId === refund.item_id);
    const onPlan = all.filter(({ term }) => term.opening.planId === refund.plan_id);
    const candidates = onPlan.length > 0 ? onPlan : all;
    const exact = candidates.filter(({ charges }) => billedBy(charges) === amount);
    return exact.length === 1 ? exact : candidates;
  }

  /** Of that subscription, or with none of the only one that is billed. */
  private runningAt(at: number, subscriptionId: string | null): Term[] {
    while ((this.upcoming.at(-1)?.term.at ?? Infinity) <= at) {
      const { term, id } = this.upcoming.pop() as { term: Term; id: string | null };
      getOrCreate(this.running, id, () => new Map<string, Term>()).set(term.opening.key, term);
    }
    let only: Term[] = [];
    for (const id of subscriptionId === null ? this.running.keys() : [subscriptionId]) {
      const terms = this.running.get(id) ?? new Map<string, Term>();
      for (const [key, { end, cancellation, opening }] of terms)
        if (at >= end || at > (cancellation?.at ?? at) || opening.amount === 0) terms.delete(key);
      if (terms.size === 0) this.running.delete(id);
      else if (only.length > 0) return [];
      else only = [...terms.values()];
    }
    return only;
  }
}
