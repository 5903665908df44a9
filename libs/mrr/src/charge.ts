// Rules 2, 5, 6 and 10: what one line is worth per month.
import { DAY_MS, INTERVALS_PER_YEAR, type Timestamp, type Zone } from '#libs/calendar';
import { Fraction } from '#libs/money';
import type { Invoice } from '#libs/records';
import {
  billingCalendar,
  type BillingInterval,
  fitPeriod,
  intervalEndingAt,
  sameLength,
} from './billing-period';

export type IgnoreReason =
  | 'status'
  | 'metered'
  | 'one_time'
  | 'no_period'
  | 'reissued'
  | 'nothing_to_credit'
  | 'credits_replaced_line'
  | 'refunds_are_cash'
  | 'nothing_to_refund'
  | 'refund_too_large';

/** Hears of each line that is left out. */
export type Ignore = (line: Invoice, reason: IgnoreReason) => void;

/** What the rules need to know besides the lines. */
export interface Context {
  zone: Zone;
  graceDays: number;
  plans: ReadonlyMap<string, BillingInterval>;
  source: string | undefined;
  ignore: Ignore;
}

/** When charges run out if nothing follows them. Charges that run out together share one. */
export interface Expiry {
  end: number;
  graceEnd: number;
}

/** A priced line. Times are instants unless named readings. */
export interface Charge {
  line: Invoice;
  planId: string;
  source: string | undefined;
  currency: string;
  interval: BillingInterval;
  prorated: boolean;
  /** The line's own, else its subscription's last: an unpaid invoice often names none. */
  paymentMethod: string | null;
  start: number;
  writtenEnd: number;
  /** Its own period's end. A later proration can push the expiry past it. */
  end: number;
  expiry: Expiry;
  monthlyValue: Fraction;
  /** What a short period's amount was multiplied by: the time that a full price pays for, over its own. */
  scaling: { wholeMs: number; ownMs: number; intervals: number } | null;
  /** How far scaling may have put the value off, in minor units. */
  error: number;
  /** The span of time that `intervals` full prices would pay for, in `calendar`. */
  basis: { calendar: Zone; endReading: number; lengthMs: number; intervals: number };
}

/** Null for a line that changes nothing: a proration with no period, or a contract with no length. */
export function priceLine(line: Invoice, context: Context): Charge | null {
  const interval = line.plan_id === null ? undefined : context.plans.get(line.plan_id);
  if (!interval || line.plan_id === null) throw new Error(`Invoice "${line.id}" has no known plan`);
  if (line.currency === null) throw new Error(`Invoice "${line.id}" has no currency`);

  const { zone } = context;
  const writtenStart = line.start_date ?? line.date;
  const start = zone.instantOf(writtenStart);
  const writtenEnd = line.end_date === null ? Infinity : zone.instantOf(line.end_date);
  const isContract = line.type === 'contract';
  const prorated = line.prorated === true && !isContract;
  if ((isContract || prorated) && writtenEnd <= start) return null;
  if (prorated && line.end_date === null) return null;

  const calendar = billingCalendar(line.end_date ?? writtenStart, zone);
  const startReading = readingIn(calendar, zone, writtenStart);
  const endReading = line.end_date === null || isContract ? null : readingIn(calendar, zone, line.end_date);
  const period =
    prorated && endReading !== null
      ? { end: endReading, intervals: 1, short: true }
      : fitPeriod(startReading, endReading, interval);
  const ownMs = Math.max(1, period.end - startReading);
  const scaled = period.short && line.prorated !== false;
  const end = isContract || period.end === endReading ? writtenEnd : calendar.toInstant(period.end);
  const graceEnd = isContract
    ? end
    : Math.max(end, calendar.toInstant(period.end + context.graceDays * DAY_MS));

  const charge: Charge = {
    line,
    planId: line.plan_id,
    source: context.source,
    currency: line.currency,
    interval,
    prorated,
    paymentMethod: line.payment_method,
    start,
    writtenEnd,
    end,
    expiry: { end, graceEnd },
    monthlyValue:
      line.period_amount_cents === null
        ? monthlyValueOf(line.amount_cents, interval, period.intervals)
        : monthlyValueOf(line.period_amount_cents, interval, 1),
    scaling: null,
    error: 0,
    basis: {
      calendar,
      endReading: period.end,
      lengthMs: scaled ? intervalEndingAt(period.end, interval) : ownMs,
      intervals: period.intervals,
    },
  };
  if (scaled) scale(charge, charge.basis, ownMs);
  return charge;
}

/** Scales a proration by the period of the running line with which it ends. */
export function scaleByRunningLine(proration: Charge, running: Charge): void {
  // A yearly line's period says nothing about how much of a monthly price was charged.
  if (running.line.type === 'contract' || !sameLength(proration.interval, running.interval)) return;
  const { basis } = running;
  scale(proration, basis, Math.max(1, basis.endReading - basis.calendar.toReading(proration.start)));
}

function scale(charge: Charge, { lengthMs, intervals }: Charge['basis'], ownMs: number): void {
  const { interval, line } = charge;
  if (line.period_amount_cents !== null) return;
  charge.monthlyValue = monthlyValueOf(line.amount_cents, interval, intervals).times(
    Fraction.of(lengthMs, ownMs),
  );
  charge.scaling = { wholeMs: lengthMs, ownMs, intervals };
  // A weekly or daily price multiplies the invoice's rounding once more on its way to a month.
  const perMonth = INTERVALS_PER_YEAR[interval.billing_freq] / 12 / interval.billing_freq_count;
  // A free trial is exactly free, however short.
  charge.error = line.amount_cents === 0 && !charge.prorated ? 0 : (lengthMs / ownMs) * Math.max(1, perMonth);
}

function monthlyValueOf(amount: number, interval: BillingInterval, intervals: number): Fraction {
  const count = interval.billing_freq_count * intervals;
  if (interval.billing_freq === 'month') return Fraction.of(amount, count);
  return Fraction.of(amount, 12 * count).times(Fraction.of(INTERVALS_PER_YEAR[interval.billing_freq]));
}

function readingIn(calendar: Zone, workspaceZone: Zone, timestamp: Timestamp): number {
  return calendar === workspaceZone
    ? workspaceZone.readingOf(timestamp)
    : calendar.toReading(workspaceZone.instantOf(timestamp));
}
