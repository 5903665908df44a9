// Rule 5: how much time an amount pays for. A part period can be measured in several ways.
import { DAY_MS } from '#domain/calendar';
import { Fraction } from '#domain/money';
import {
  addIntervals,
  type BillingInterval,
  dayOfMonth,
  fit,
  isInMonths,
  meanLengthMs,
  MONTH,
  perMonth,
  slackOf,
  times,
} from './intervals';
import type { Period } from './period';

/** So many whole units, and a part of one more. */
export interface Measure {
  unit: BillingInterval;
  whole: number;
  part: { ownMs: number; ofMs: number } | null;
  /** The monthly value of each minor unit billed. */
  factor: Fraction;
}

/** The likeliest first. */
export type Measures = readonly [Measure, ...Measure[]];

/** A change of the clocks moves an end that is written in UTC. */
const EXACT_WITHIN_MS = 3_600_000;

export interface Measured {
  period: Period;
  interval: BillingInterval;
  price: number;
  prorated: boolean | null;
}

/** A longer running line that a charge ends with. */
export interface Host {
  period: Period;
  interval: BillingInterval;
  measure: Measure;
}

const singleIntervals = new WeakMap<BillingInterval, Measures>();

export function oneInterval(interval: BillingInterval): Measures {
  let measures = singleIntervals.get(interval);
  if (!measures) singleIntervals.set(interval, (measures = [measureOf(interval, 1)]));
  return measures;
}

/** One that `follows` another period is cut short at its end, and any other at its start. */
export function measuresOf(
  charge: Measured,
  { host, follows }: { host?: Host; follows?: boolean },
): Measures {
  const { period, interval, price, prorated } = charge;
  const { from, until, otherUntil } = period;
  const own = fit(from, until, interval);
  const isExact = Math.abs(own.offMs) <= EXACT_WITHIN_MS;
  const isSure = isExact && (otherUntil === null || prorated === false);
  if (isSure && own.count === 1 && !(prorated && dayOfMonth(from) > dayOfMonth(until)))
    return oneInterval(interval);

  const months = fit(from, until, MONTH);
  const inMonths = Math.abs(months.offMs) <= EXACT_WITHIN_MS ? measureOf(MONTH, months.count) : undefined;
  const inIntervals = Math.abs(own.offMs) <= slackOf(interval) ? measureOf(interval, own.count) : undefined;
  // Four weeks may be a February, and half a year may be the rest of a longer period.
  const isPlainly = isExact && (price % own.count === 0 || (!host && (!inMonths || isInMonths(interval))));
  const plain = isPlainly ? inIntervals : undefined;
  if (prorated === false) return [plain ?? inMonths ?? inIntervals ?? measureOf(interval, 1)];
  if (plain && isSure && !host && !prorated && isInMonths(interval)) return [plain];

  // An end that was moved only to make whole months is likelier as written, if they are not what was billed.
  const ends =
    otherUntil === null
      ? [until]
      : inMonths && otherUntil < until
        ? [otherUntil, until]
        : [until, otherUntil];
  const inDays = ends.flatMap((end) => (end > from ? byDays(from, end, interval, follows === true) : []));
  const byHost = host && byHostDays(from, host);
  // A yearly line's period says nothing about how much of a monthly price was charged.
  const isHostTelling =
    host && (meanLengthMs(host.interval) === meanLengthMs(interval) || until - from > meanLengthMs(interval));
  const measures = [
    plain,
    isHostTelling ? byHost : undefined,
    inMonths,
    prorated ? undefined : inIntervals,
    ...inDays,
    byHost,
    inIntervals,
    ...(isInMonths(interval) ? ends.flatMap((end) => (end > from ? byMonths(from, end, interval) : [])) : []),
    // A period of another length at the usual price: a billing day that was moved for free.
    prorated || inMonths ? undefined : measureOf(interval, own.count),
  ].filter((measure) => measure !== undefined);
  const [first = measureOf(interval, 1), ...others] = distinct(measures);
  return [first, ...others];
}

function measureOf(unit: BillingInterval, whole: number, ownMs = 0, ofMs = 1): Measure {
  const factor = perMonth(unit).times(Fraction.of(ofMs, whole * ofMs + ownMs));
  return ownMs === 0
    ? { unit, whole, part: null, factor: perMonth(times(unit, whole)) }
    : { unit, whole, part: { ownMs, ofMs }, factor };
}

function byDays(from: number, until: number, unit: BillingInterval, isFromStart: boolean): Measure[] {
  const both = [counted(until, from, unit), counted(from, until, unit)];
  return isFromStart ? both.reverse() : both;
}

/** By calendar months, by months of 30 days, and as if the last day of a month stood for a later billing day. */
function byMonths(from: number, until: number, interval: BillingInterval): Measure[] {
  const inMonths = byDays(from, until, MONTH, false);
  const over = ({ unit, whole, part }: Measure, ofMs: number): Measure =>
    measureOf(unit, whole, part?.ownMs, ofMs);
  const shifted = (origin: number, goal: number): Measure[] => {
    const measure = counted(origin, goal, interval);
    const { part } = measure;
    if (!part || part.ofMs < 28 * DAY_MS || dayOfMonth(origin + DAY_MS) !== 1) return [];
    return [1, 2, 3]
      .slice(0, 31 - dayOfMonth(origin))
      .map((days) => over(measure, part.ofMs + Math.sign(goal - origin) * days * DAY_MS));
  };
  return [
    ...inMonths,
    ...inMonths.map((measure) => over(measure, 30 * DAY_MS)),
    ...[shifted(from, until), shifted(until, from)].flat(),
  ];
}

/** Whole units from one end of a span towards the other, and the rest as a share of the next one. */
function counted(origin: number, goal: number, unit: BillingInterval): Measure {
  const [direction, lengthMs] = [Math.sign(goal - origin), Math.abs(goal - origin)];
  const reach = (count: number): number => Math.abs(addIntervals(origin, unit, direction * count) - origin);
  let whole = Math.ceil(lengthMs / meanLengthMs(unit));
  while (reach(whole) > lengthMs) whole--;
  return measureOf(unit, whole, lengthMs - reach(whole), reach(whole + 1) - reach(whole));
}

function byHostDays(from: number, { period, measure }: Host): Measure | undefined {
  if (measure.part || from >= period.until) return undefined;
  const unit = times(measure.unit, measure.whole);
  return from <= period.from
    ? measureOf(unit, 1)
    : measureOf(unit, 0, period.until - from, period.until - period.from);
}

function distinct(measures: Measure[]): Measure[] {
  return measures.filter(
    ({ factor }, index) => measures.findIndex((other) => other.factor.equals(factor)) === index,
  );
}
