// Rule 9: which lines a refund pays back.
import { countUpTo, getOrCreate, groupBy, lastUpTo } from '#domain/collections';
import type { Invoice } from '#domain/records';
import { type Charge, isContract, isPaid } from '../lines/charge';
import { MAX_CONSIDERED, type Subscription, type Term } from './model';

export interface Target {
  term: Term;
  /** Null for all of the term's charges so far. */
  charge: Charge | null;
  billed: number;
}

/** Among more running items than this, a refund that names no line cannot be placed. */
const MAX_ITEMS = 100;

/** Must be asked in order of time. */
export class RefundTargets {
  private readonly byLineId = new Map<string, Target>();
  private readonly byInvoice: Map<string | null, Term[]>;
  private readonly billedAhead: Map<number, Term[]>;
  private readonly upcoming: { term: Term; id: string | null }[];
  private readonly running = new Map<string | null, Map<string, Term>>();
  private readonly totals = new Map<Term, { at: number; billed: number }[]>();

  constructor(subscriptions: readonly Subscription[]) {
    // A contract is no cash, so nothing of it can be paid back.
    const billed = subscriptions.flatMap(({ id, terms }) =>
      terms.flatMap((term) => (isContract(term.opening) ? [] : { term, id })),
    );
    for (const { term } of billed) {
      for (const charge of term.charges)
        for (const { id } of charge.lines) this.byLineId.set(id, { term, charge, billed: charge.amount });
    }
    this.byInvoice = groupBy(
      billed.map(({ term }) => term),
      ({ opening }) => opening.line.invoice_number,
    );
    this.billedAhead = groupBy(
      billed.flatMap(({ term }) => (term.opening.issuedAt < term.at ? term : [])).sort((a, b) => a.at - b.at),
      ({ opening }) => opening.amount,
    );
    this.upcoming = billed.sort((a, b) => a.term.at - b.term.at).reverse();
  }

  namedBy({ refunded_invoice_id }: Invoice): Target | undefined {
    return refunded_invoice_id === null ? undefined : this.byLineId.get(refunded_invoice_id);
  }

  /** Net of credits, up to an instant. */
  billedBy(term: Term, instant: number): number {
    let billed = 0;
    const totals = getOrCreate(this.totals, term, () =>
      term.charges.map(({ start, amount }) => ({ at: start, billed: (billed += amount) })),
    );
    return lastUpTo(totals, Math.max(instant, term.at))?.billed ?? 0;
  }

  of(refund: Invoice, at: number, amount: number): Target[] {
    const isOpen = ({ term }: Target): boolean =>
      term.opening.currency === refund.currency && at < term.end && at <= (term.cancellation?.at ?? at);
    const named = this.namedBy(refund);
    if (named) return (this.wholeInvoice(named, amount) ?? [named]).filter(isOpen);
    const ahead = this.notBegun(refund, at, amount);
    if (ahead) return [{ term: ahead, charge: null, billed: amount }].filter(isOpen);
    const all = this.runningAt(at, refund.subscription_id)
      .filter(({ opening }) => refund.item_id === null || opening.itemId === refund.item_id)
      .map((term) => ({ term, charge: null, billed: this.billedBy(term, at) }))
      .filter(isOpen);
    const onPlan = all.filter(({ term }) => term.opening.planId === refund.plan_id);
    const candidates = onPlan.length > 0 ? onPlan : all;
    const exact = candidates.filter(({ billed }) => billed === amount);
    return exact.length === 1 ? exact : candidates;
  }

  /** A period that was paid ahead may be paid back before it starts. */
  private notBegun({ subscription_id: id }: Invoice, at: number, amount: number): Term | undefined {
    const terms = this.billedAhead.get(amount) ?? [];
    const next = countUpTo(terms, at);
    return terms
      .slice(next, next + MAX_CONSIDERED)
      .find(
        ({ opening }) =>
          opening.issuedAt <= at && isPaid(opening) && (id === null || id === opening.line.subscription_id),
      );
  }

  /** The refund of a whole invoice may name one of its lines. */
  private wholeInvoice({ term, billed }: Target, amount: number): Target[] | undefined {
    const number = term.opening.line.invoice_number;
    const terms = (number !== null && amount > billed && this.byInvoice.get(number)) || [];
    if (terms.length > MAX_ITEMS || terms.reduce((sum, { opening }) => sum + opening.amount, 0) !== amount)
      return undefined;
    return terms.map((one) => ({ term: one, charge: one.opening, billed: one.opening.amount }));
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
      const open: Term[] = [];
      for (const [key, term] of terms) {
        if (at >= term.end || at > (term.cancellation?.at ?? at) || term.opening.amount === 0)
          terms.delete(key);
        else if (open.push(term) > MAX_ITEMS) return [];
      }
      if (open.length === 0) this.running.delete(id);
      else if (only.length > 0) return [];
      else only = open;
    }
    return only;
  }
}
