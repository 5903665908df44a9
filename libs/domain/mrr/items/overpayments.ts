// Rule 9: money that a customer is owed. Paying it back says nothing about their subscription.
import { DAY_MS } from '#domain/calendar';
import { groupBy } from '#domain/collections';
import type { Invoice } from '#domain/records';
import type { Context } from '../context';
import type { Charge } from '../lines/charge';
import type { Subscription } from './model';
import type { Target } from './refund-targets';

/** How long after its period an overpayment is still expected to be paid back. */
const OWED_FOR_MS = 60 * DAY_MS;
const EARLY_BY_MS = 3 * DAY_MS;
const MAX_OPEN = 64;

interface Overpayment {
  of: 'refund_of_repeat' | 'refund_of_credit';
  subscriptionId: string | null;
  currency: string | null;
  planIds: (string | null)[];
  /** Of the lines behind it. */
  start: number;
  from: number;
  until: number;
  left: number;
  /** A credit may be paid out whole, with the new plan paid for apart. */
  gross: number;
}

/** Must be asked in order of time. */
export class Overpayments {
  private readonly upcoming: Overpayment[];
  private open: Overpayment[] = [];

  constructor(subscriptions: readonly Subscription[], credits: readonly Invoice[], context: Context) {
    const charges = subscriptions.flatMap(({ terms }) => terms.flatMap((term) => term.charges));
    this.upcoming = [...ofRepeats(charges, context), ...ofCredits(credits, charges, context)].sort(
      (a, b) => b.from - a.from,
    );
  }

  /** What is left of the refund once it has paid back what was owed, and what that was. */
  settle(refund: Invoice, at: number, named?: Target): { left: number; of: Overpayment['of'] | null } {
    while ((this.upcoming.at(-1)?.from ?? Infinity) <= at) this.open.push(this.upcoming.pop() as Overpayment);
    this.open = this.open.filter(({ until, gross }) => at <= until && gross > 0).slice(-MAX_OPEN);
    const isFor = ({ start, planIds, subscriptionId, of }: Overpayment): boolean => {
      if (!named) return refund.subscription_id === null || refund.subscription_id === subscriptionId;
      const { at: from, end, opening } = named.term;
      if (opening.line.subscription_id !== subscriptionId) return false;
      const isCredited =
        of === 'refund_of_credit' && planIds.includes(opening.planId) && from <= start && start < end;
      return isCredited || named.charge?.start === start;
    };
    let [left, of]: [number, Overpayment['of'] | null] = [Math.abs(refund.amount_cents), null];
    for (const owed of this.open.filter((one) => one.currency === refund.currency && isFor(one)).reverse()) {
      const taken = left === owed.gross ? left : Math.min(left, owed.left);
      owed.left = Math.max(0, owed.left - taken);
      owed.gross -= taken;
      left -= taken;
      if (taken > 0) of = owed.of;
    }
    return { left, of };
  }
}

function ofRepeats(charges: readonly Charge[], { zone }: Context): Overpayment[] {
  return charges.flatMap(({ paidTwice = 0, line, currency, planId, start, end }) =>
    paidTwice === 0
      ? []
      : {
          of: 'refund_of_repeat',
          subscriptionId: line.subscription_id,
          currency,
          planIds: [planId],
          start,
          from: Math.min(start, zone.instantOf(line.date)) - EARLY_BY_MS,
          until: end + OWED_FOR_MS,
          left: paidTwice,
          gross: paidTwice,
        },
  );
}

function ofCredits(
  credits: readonly Invoice[],
  charges: readonly Charge[],
  { zone }: Context,
): Overpayment[] {
  const startOf = (line: Invoice): number => zone.instantOf(line.start_date ?? line.date);
  const changeOf = (line: Invoice): string => `${startOf(line)} ${line.currency} ${line.subscription_id}`;
  const charged = groupBy(
    charges.filter(({ amount }) => amount > 0),
    ({ line }) => changeOf(line),
  );
  return [...groupBy(credits, changeOf)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([change, lines]) => {
      const [first] = lines as [Invoice];
      const start = startOf(first);
      const gross = -lines.reduce((sum, { amount_cents }) => sum + amount_cents, 0);
      const end = lines.reduce(
        (latest, { end_date }) => Math.max(latest, end_date ? zone.instantOf(end_date) : start),
        start,
      );
      return {
        of: 'refund_of_credit',
        subscriptionId: first.subscription_id,
        currency: first.currency,
        start,
        planIds: lines.map(({ plan_id }) => plan_id),
        from: start - EARLY_BY_MS,
        until: end + OWED_FOR_MS,
        left: Math.max(
          0,
          (charged.get(change) ?? []).reduce((rest, { amount }) => rest - amount, gross),
        ),
        gross,
      };
    });
}
