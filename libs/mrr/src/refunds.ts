// Rule 9: which charges a refund reduces, and by what share.
import type { Zone } from '#libs/calendar';
import { Fraction } from '#libs/money';
import type { Invoice } from '#libs/records';
import type { Charge, Ignore } from './charge';
import { compareText, lastUpTo } from '#libs/collections';
import type { Subscription } from './subscriptions';
import { cutoffOf, type Term } from './terms';

interface Target {
  term: Term;
  charges: Charge[];
}

export function applyRefunds(
  refunds: readonly Invoice[],
  subscriptions: readonly Subscription[],
  zone: Zone,
  ignore: Ignore,
): void {
  if (refunds.length === 0) return;
  const targets = new RefundTargets(subscriptions);
  const inOrder = refunds
    .map((refund) => ({ refund, at: zone.instantOf(refund.date) }))
    .sort((a, b) => a.at - b.at || compareText(a.refund.id, b.refund.id));

  for (const { refund, at } of inOrder) {
    const { term, charges = [] } = targets.of(refund, at) ?? {};
    const refunded = Math.abs(refund.amount_cents);
    const billed = charges.reduce((sum, { line }) => sum + line.amount_cents, 0);
    if (!term || refunded === 0 || refunded > billed) {
      ignore(refund, refunded > billed && billed > 0 ? 'refund_too_large' : 'nothing_to_refund');
      continue;
    }
    const share = Fraction.of(refunded, billed);
    for (const charge of charges)
      term.reductions.push({ at: Math.max(at, charge.start), refund, charge, share });
  }
}

class RefundTargets {
  private readonly byInvoiceId = new Map<string, Target>();
  private readonly bySubscriptionId = new Map<string | null, Subscription>();

  constructor(subscriptions: readonly Subscription[]) {
    for (const subscription of subscriptions) {
      for (const term of subscription.terms) {
        for (const charge of term.charges) {
          // A contract is no cash, so nothing of it can be paid back.
          if (charge.line.type === 'contract') continue;
          this.byInvoiceId.set(charge.line.id, { term, charges: [charge] });
          this.bySubscriptionId.set(subscription.id, subscription);
        }
      }
    }
  }

  of(refund: Invoice, at: number): Target | undefined {
    const target = this.find(refund, at);
    return (
      target && {
        term: target.term,
        charges: target.charges.filter(({ currency }) => currency === refund.currency),
      }
    );
  }

  private find(refund: Invoice, at: number): Target | undefined {
    if (refund.refunded_invoice_id !== null) {
      const target = this.byInvoiceId.get(refund.refunded_invoice_id);
      return target && stillRunning(target.term, target.charges, at);
    }
    if (refund.subscription_id !== null)
      return currentLines(this.bySubscriptionId.get(refund.subscription_id), at);

    let only: Target | undefined;
    for (const subscription of this.bySubscriptionId.values()) {
      const target = currentLines(subscription, at);
      if (!target?.charges.some(({ line }) => line.amount_cents > 0)) continue;
      if (only) return undefined;
      only = target;
    }
    return only;
  }
}

function currentLines(subscription: Subscription | undefined, at: number): Target | undefined {
  const term = subscription && lastUpTo(subscription.terms, at);
  const started = term?.charges.filter(({ start, line }) => start <= at && line.type !== 'contract') ?? [];
  return term && stillRunning(term, started, at);
}

function stillRunning(term: Term, charges: Charge[], at: number): Target | undefined {
  return at < cutoffOf(term) ? { term, charges: charges.filter(({ expiry }) => at < expiry.end) } : undefined;
}
