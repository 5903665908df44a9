// Rules 5, 6 and 11: the neighbours of a part period tell what it is worth, so that scaling invents no movement.
import { Fraction } from '#domain/money';
import { type Charge, type Evidence, FINEST_SHARE, isContract, isCredit, valueBy } from '../lines/charge';
import { addIntervals, meanLengthMs, perMonth, times } from '../lines/intervals';
import type { Measure } from '../lines/measures';
import type { Subscription, Term } from './model';

/** An item's value while its charges come, and how far rounding may have put it off. */
interface Level {
  value: Fraction;
  quantity: number;
  error: number;
}

interface Target {
  value: Fraction;
  error: number;
  evidence: Evidence;
}

/** Prices are mostly whole multiples of this many minor units. */
const ROUND_PRICE = 100;
/** Scaled more than this, too many amounts would pass for a round price's share to choose a measure by it. */
const MAX_TELLING_SCALE = 3;

/** Of one customer, once their terms are linked. */
export function settlePrices(subscriptions: readonly Subscription[]): void {
  const isPlain = ({ charges, opening }: Term): boolean =>
    charges.length === 1 && opening.error === 0 && opening.price > 0;
  const closing = new Map<Term, Level>();
  const closingOf = (term: Term): Level =>
    closing.get(term) ?? { value: term.opening.monthlyValue, quantity: term.opening.quantity, error: 0 };
  const open = subscriptions.flatMap(({ terms }) => terms.filter((term) => !isPlain(term)));
  for (const term of open.sort((a, b) => a.at - b.at))
    closing.set(term, settle(term, term.previous && closingOf(term.previous)));
}

/** A free period follows a paid one, on the same plan or with a discount. Any other line at zero is a free plan. */
export function isFreePeriod({ opening, previous }: Term): boolean {
  return (
    previous !== undefined &&
    (opening.discount > 0 || (!isContract(opening) && opening.planId === previous.opening.planId))
  );
}

function settle(term: Term, closingBefore: Level | undefined): Level {
  const { opening, charges, next, previous } = term;
  const before = previous?.opening.currency === opening.currency ? closingBefore : undefined;
  const renewal =
    next?.kind !== 'dropped' && next?.term.opening.currency === opening.currency
      ? next.term.opening
      : undefined;
  if (before && previous && opening.price === 0 && isFreePeriod(term) && isShort(term, previous)) {
    opening.extends = previous.opening;
    [opening.monthlyValue, opening.quantity] = [before.value, before.quantity];
  }

  const level: Level = { value: Fraction.ZERO, quantity: 0, error: 0 };
  for (const charge of charges) {
    if (charge.error > 0 || level.error > 0) {
      const isSamePlan = previous?.opening.planId === charge.planId;
      choose(charge, term, [
        ...(isCredit(charge)
          ? [{ value: level.value.negated(), error: level.error, evidence: 'whole_credit' as const }]
          : []),
        ...(before && charge === opening ? [{ ...before, evidence: 'previous' as const }] : []),
        ...(renewal && charge === charges.at(-1) ? byRenewal(charge, level, renewal) : []),
        ...byUnitPrice(charge, charge !== opening ? level : isSamePlan ? before : undefined),
      ]);
    }
    // A credit returns at most what there is.
    if (!level.value.plus(charge.monthlyValue).isPositive) charge.monthlyValue = level.value.negated();
    level.value = level.value.plus(charge.monthlyValue);
    const isSettled = !level.value.isPositive || charge.evidence === 'renewal';
    level.quantity = level.value.isPositive ? level.quantity + charge.quantity : 0;
    level.error = isSettled ? 0 : level.error + (charge.evidence ? 0 : charge.error);
  }
  return level;
}

function byRenewal(
  charge: Charge,
  level: Level,
  { monthlyValue: value, quantity, error, measure, planId }: Charge,
): Target[] {
  const ownError = measure.part ? error : 0;
  return [
    { value: value.minus(level.value), error: level.error + ownError, evidence: 'renewal' },
    ...(planId === charge.planId ? byUnitPrice(charge, { value, quantity, error: ownError }) : []),
  ];
}

function byUnitPrice({ quantity }: Charge, known: Level | undefined): Target[] {
  if (!known || known.quantity <= 0 || known.error > 0) return [];
  const value = known.value.times(Fraction.of(quantity, known.quantity)).toNearest(FINEST_SHARE);
  return [{ value, error: 0, evidence: 'unit_price' }];
}

/** Shorter than the plan's interval, or than the instalments in which it is paid. */
function isShort({ at, end, opening }: Term, previous: Term): boolean {
  const { unit, whole, part } = previous.opening.measure;
  const instalment = part ? opening.interval : times(unit, whole);
  const usual = meanLengthMs(instalment) < meanLengthMs(opening.interval) ? instalment : opening.interval;
  return opening.line.period_amount_cents === null && end < addIntervals(at, usual, 1) - opening.slackMs;
}

/** The likeliest measure that agrees with a neighbour wins, and takes its exact value. Else one that gives a round price. */
function choose(charge: Charge, term: Term, targets: readonly Target[]): void {
  for (const measure of charge.measures) {
    const [value, scale] = [measure.factor.toNumber() * charge.price, measure.factor.toNumber()];
    const error = charge.isPerInterval ? 0 : scale;
    const target = targets.find((one) => Math.abs(one.value.toNumber() - value) <= error + one.error + 1);
    if (!target) continue;
    valueBy(charge, measure);
    // A renewal that is a shorter part period knows the price less exactly, and will take this one's.
    const isVaguer = target.evidence === 'renewal' && charge === term.opening && target.error > charge.error;
    charge.monthlyValue = isVaguer ? (roundValueOf(charge, measure) ?? charge.monthlyValue) : target.value;
    charge.evidence = target.evidence;
    return;
  }
  for (const measure of charge.measures.slice(0, 2)) {
    const value = roundValueOf(
      charge,
      measure,
      measure === charge.measures[0] ? Infinity : MAX_TELLING_SCALE,
    );
    if (!value) continue;
    valueBy(charge, measure);
    Object.assign(charge, { monthlyValue: value, evidence: 'round_price' });
    return;
  }
}

/** That of the round price whose share is exactly what was billed, if there is one. */
function roundValueOf(
  { price, interval }: Charge,
  { factor }: Measure,
  maxScale = Infinity,
): Fraction | null {
  const scale = factor.toNumber() / perMonth(interval).toNumber();
  const step = scale > maxScale ? 10 * ROUND_PRICE : ROUND_PRICE;
  const round = Math.round((price * scale) / step) * step;
  const isShare = round !== 0 && Math.abs(round / scale - price) <= 0.5 && scale <= 10 * maxScale;
  return isShare ? perMonth(interval).times(Fraction.of(round)) : null;
}
