// Rules 1, 4, 8 and 10: which lines count, and the subscription that each belongs to.
import type { Day, Zone } from '#libs/calendar';
import type { Invoice, MrrRules } from '#libs/records';
import { type Charge, type Context, type Ignore, priceLine } from './charge';
import { compareText, firstAfter, groupBy } from '#libs/collections';
import { buildTerms, type Cancellation, type Term } from './terms';

export interface Subscription {
  /** Null for the lines that name none, and for a contract that stands alone. */
  id: string | null;
  terms: Term[];
}

const ALL_SUBSCRIPTIONS = null;

export function counts(line: Invoice, rules: MrrRules, ignore: Ignore): boolean {
  const { status, type } = line;
  if (status === 'void' || status === 'draft' || status === 'uncollectible') ignore(line, 'status');
  else if (type === 'one-time') ignore(line, 'one_time');
  else if (line.pricing_model === 'metered' && !rules.metered_in_mrr) ignore(line, 'metered');
  else if (type === 'refund' && !rules.refunds_reduce_mrr) ignore(line, 'refunds_are_cash');
  else return true;
  return false;
}

export function buildSubscriptions(
  lines: readonly Invoice[],
  rules: MrrRules,
  context: Context,
): Subscription[] {
  const charges: Charge[] = [];
  const cancellations: Cancellation[] = [];
  for (const line of lines) {
    if (line.type === 'subscription' || line.type === 'contract') {
      const charge = priceLine(line, context);
      if (charge) charges.push(charge);
      else context.ignore(line, 'no_period');
    } else if (line.type === 'cancellation') {
      const moment = rules.churn_at === 'requested' ? line.date : (line.start_date ?? line.date);
      cancellations.push({ at: context.zone.instantOf(moment), line });
    }
  }
  charges.sort((a, b) => a.start - b.start || compareText(a.line.id, b.line.id));
  cancellations.sort((a, b) => a.at - b.at || compareText(a.line.id, b.line.id));
  joinAdjacentContracts(charges, context.zone);

  const cancellationsOf = groupBy(cancellations, ({ line }) => line.subscription_id);
  const subscriptions: Subscription[] = [];
  for (const [key, own] of groupBy(charges, subscriptionKey)) {
    const id = typeof key === 'string' ? key : null;
    let paymentMethod: string | null = null;
    for (const charge of own) paymentMethod = charge.paymentMethod ??= paymentMethod;
    const cancellationAfter = (instant: number): Cancellation | undefined => {
      const general = firstAfter(cancellationsOf.get(ALL_SUBSCRIPTIONS), instant);
      const specific = id === null ? undefined : firstAfter(cancellationsOf.get(id), instant);
      return specific && (!general || specific.at <= general.at) ? specific : general;
    };
    subscriptions.push({ id, terms: buildTerms(own, cancellationAfter, context) });
  }
  return subscriptions;
}

function subscriptionKey(charge: Charge): string | Charge | null {
  return charge.line.subscription_id ?? (charge.line.type === 'contract' ? charge : null);
}

/** Spreadsheets write "to 31 December" and "from 1 January" for a renewal with no gap. */
function joinAdjacentContracts(chargesByStart: readonly Charge[], zone: Zone): void {
  const contracts = chargesByStart.filter(({ line }) => line.type === 'contract');
  if (contracts.length < 2) return;
  const firstStartOn = new Map<Day, number>();
  for (const { start } of contracts.toReversed()) firstStartOn.set(zone.dayAt(start), start);
  for (const contract of contracts) {
    if (contract.writtenEnd === Infinity) continue;
    const nextStart = firstStartOn.get(zone.dayAt(contract.writtenEnd) + 1);
    if (nextStart !== undefined) contract.expiry = { end: nextStart, graceEnd: nextStart };
  }
}
