// Rule 9: what refunds do to the terms that they pay back.
import { DAY_MS } from '#domain/calendar';
import { compareText, groupBy } from '#domain/collections';
import { Fraction } from '#domain/money';
import type { Invoice } from '#domain/records';
import type { Context } from '../context';
import type { Subscription, Term } from './model';
import { Overpayments } from './overpayments';
import { RefundTargets, type Target } from './refund-targets';
import type { SortedLines } from '../lines/sort-lines';

/** Of one customer. `credits` are all of their lines that return time, whether or not they count. */
export function applyRefunds(
  { refunds, oneTime }: Pick<SortedLines, 'refunds' | 'oneTime'>,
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
  const extrasOf = extrasOnInvoices(oneTime);
  const inOrder = refunds
    .map((refund) => ({ refund, at: zone.instantOf(refund.date) }))
    .sort((a, b) => a.at - b.at || compareText(a.refund.id, b.refund.id));

  for (const { refund, at } of inOrder) {
    const named = targets.namedBy(refund);
    if (refund.refunded_invoice_id !== null && (!named || named.billed < 0)) {
      ignore(refund, named ? 'refund_of_credit' : 'refund_of_uncounted');
      continue;
    }
    const { left, of } = overpayments.settle(refund, at, named);
    const found = left === 0 ? [] : targets.of(refund, at, left);
    const billed = found.reduce((sum, target) => sum + target.billed, 0);
    if (billed <= 0) ignore(refund, left === 0 && of ? of : 'nothing_to_refund');
    else if (
      left > billed &&
      (rules.refunds === 'proportional' || (!named && left > billed + extrasOf(found)))
    )
      ignore(refund, 'refund_too_large', found[0]?.term.opening.line);
    else if (rules.refunds === 'proportional') {
      const share = Fraction.of(left, billed);
      for (const { term, charge } of found)
        (term.reductions ??= []).push({ at: Math.max(at, charge?.start ?? at), refund, charge, share });
    } else {
      const returned = found.filter(({ term, billed: own }) => {
        const total = (refundedSoFar.get(term) ?? 0) + (left * own) / billed;
        refundedSoFar.set(term, total);
        return !term.returned && Math.round(total) >= targets.billedBy(term, at);
      });
      for (const { term } of returned) term.returned = { at: Math.max(at, term.at), line: refund };
      if (returned.length === 0) ignore(refund, 'partial_refund', found[0]?.term.opening.line);
    }
  }
}

/** What the lines' invoices charged besides them: tax, and fees that do not recur. */
function extrasOnInvoices(oneTime: readonly Invoice[]): (targets: readonly Target[]) => number {
  const fees = groupBy(oneTime, ({ invoice_number }) => invoice_number);
  fees.delete(null);
  const taxOn = (lines: Invoice[]): number => lines.reduce((sum, { tax }) => sum + (tax ?? 0), 0);
  return (targets) => {
    const lines = targets.flatMap(({ term }) => term.opening.lines);
    const others = [...new Set(lines.map(({ invoice_number }) => invoice_number))].flatMap(
      (number) => fees.get(number) ?? [],
    );
    return others.reduce((sum, { amount_cents }) => sum + amount_cents, taxOn([...lines, ...others]));
  };
}

/** A whole refund was goodwill after all if the next period is billed on time. Call it once terms are linked. */
export function forgiveGoodwill(
  subscriptions: readonly Subscription[],
  { ignore }: Pick<Context, 'ignore'>,
): void {
  const ending = new Set<Invoice>();
  const forgiven = new Map<Invoice, Invoice>();
  for (const term of subscriptions.flatMap(({ terms }) => terms.filter(({ returned }) => returned))) {
    const { returned, next, end, opening, creditedAt } = term;
    if (!returned) continue;
    const isReturn =
      next && next.at < end - opening.slackMs && next.at > returned.at + Math.max(opening.slackMs, DAY_MS);
    if (!next || next.kind === 'dropped' || (isReturn && creditedAt === undefined)) ending.add(returned.line);
    else {
      forgiven.set(returned.line, next.term.opening.line);
      term.returned = undefined;
    }
  }
  for (const [refund, next] of forgiven)
    if (!ending.has(refund)) ignore(refund, 'billed_on_after_refund', next);
}
