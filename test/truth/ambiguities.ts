// Where another life would have left the same lines, no fold can be sure, and it must say so instead.
import { addMonths } from '#domain/calendar';
import { isPeriod } from './charges';
import type { Entry, Ledger } from './ledger';
import { GRACE_DAYS, isQuiet, type Item, type Life, type Subscription } from './life';
import { planOf, yearlyCentsOf } from './offers';

const SLACK_DAYS = 3;

/** An item, and the periods that it has been billed for. */
interface Run {
  subscription: Subscription;
  item: Item;
  periods: Entry[];
  first: Entry;
  last: Entry;
}

/** `keep` is the share of such customers that is not drawn again, so that each kind stays rare. */
export const AMBIGUITIES = {
  'cents of a part period': { keep: 0.009, applies: hasUnknownCents },
  'grace still running': { keep: 0.05, applies: endedWithinGrace },
  'successor or newcomer': { keep: 0.2, applies: startsAsAnotherEnds },
  'upgrade or add-on': { keep: 0.08, applies: looksLikeUpgrade },
  'plan left or renewed late': { keep: 1, applies: returnsToPlan },
  'goodwill or goodbye': { keep: 0.05, applies: hasLastPeriodGivenBack },
  'return or late payment': { keep: 0.12, applies: paysAgainAfterFailing },
  'contract a day short of a year': { keep: 1, applies: hasNearlyWholeContract },
};

export type Ambiguity = keyof typeof AMBIGUITIES;

export function ambiguitiesOf(life: Life, ledger: Ledger): Ambiguity[] {
  const runs = life.subscriptions.flatMap((subscription) =>
    subscription.items.flatMap((item) => {
      const periods = ledger.entries.filter((entry) => entry.item === item && isPeriod(entry));
      return periods.length
        ? [{ subscription, item, periods, first: periods[0]!, last: periods.at(-1)! }]
        : [];
    }),
  );
  // A contract states its price and its days, and so settles every doubt about its invoices.
  return (Object.keys(AMBIGUITIES) as Ambiguity[])
    .filter((name) => name.startsWith('contract') === ledger.style.contracts)
    .filter((name) => runs.some((run) => AMBIGUITIES[name].applies(run, ledger, runs)));
}

/** Several prices round to one part period's amount, and only a whole period beside it tells which. */
function hasUnknownCents({ item, subscription, periods }: Run, { entries, style, today }: Ledger): boolean {
  if (style.statesWholePrice) return false;
  const isWholeCents = () =>
    subscription.items.every(({ terms }) =>
      terms.every((term) => [term, ...term.changes].every(({ offer }) => yearlyCentsOf(offer) % 12 === 0)),
    );
  return entries.some((entry) => {
    const { term, role, from, to } = entry;
    // The credit for a term that is cut short returns all of a known price.
    if (entry.item !== item || role === 'whole' || from > today || (!isPeriod(entry) && !term.changes.length))
      return false;
    // Most of a year magnifies a half cent too little to reach the next cent of a month.
    const isLong = !isPeriod(entry) && term.offer.interval === 'year' && to - from >= 80;
    if (isLong && term.changes.length === 1 && isWholeCents()) return false;
    const { offer } = term.changes.findLast(({ day }) => day <= from) ?? term;
    return !periods.some(
      (other) =>
        other.role === 'whole' &&
        other.cents > 0 &&
        other.from <= today &&
        (other.from === to || other.to === from) &&
        planOf(other.offer) === planOf(offer) &&
        yearlyCentsOf(other.offer) === yearlyCentsOf(offer),
    );
  });
}

/** The day that an item ended, if no record says that it did. */
function silentEnd({ item, subscription: { ending }, last }: Run): number {
  const term = item.terms.at(-1)!;
  const isStopped = ending !== null && !isQuiet(ending) && ending.day <= term.to;
  const isCredited = last.term === term && last.to > term.to;
  return isStopped || isCredited || term.kind === 'free plan' ? Infinity : term.to;
}

function endedWithinGrace(run: Run, { today }: Ledger): boolean {
  return silentEnd(run) <= today && today <= silentEnd(run) + GRACE_DAYS;
}

/** The lines on a new plan that do not evidently follow on from their own item's last one. */
function looseStarts({ periods }: Run, { entries }: Ledger): Entry[] {
  return periods.filter((next, index) => {
    const last = periods[index - 1];
    if (!last) return true;
    const isCredited = entries.some(({ role, term }) => role === 'credit' && term === last.term);
    return planOf(last.offer) !== planOf(next.offer) && last.to !== next.from && !isCredited;
  });
}

/** One thing ended, and an unrelated one began a few days from then. */
function startsAsAnotherEnds(run: Run, ledger: Ledger, runs: Run[]): boolean {
  const end = silentEnd(run);
  const isNear = ({ from }: Entry) => from !== end && end - SLACK_DAYS <= from && from <= end + GRACE_DAYS;
  return runs.some((other) => {
    if (other.subscription === run.subscription)
      return other !== run && !ledger.style.itemIds && looseStarts(other, ledger).some(isNear);
    const { ending } = run.subscription;
    return ending !== null && ending.day <= end && other.item.name === 'base' && isNear(other.first);
  });
}

/** Something dearer began in an item's latest period, and ran beside it. */
function looksLikeUpgrade(run: Run, ledger: Ledger, runs: Run[]): boolean {
  if (ledger.style.itemIds) return false;
  const lastOfEachPlan = run.periods.filter((period, index) => {
    const next = run.periods[index + 1];
    return !next || planOf(next.offer) !== planOf(period.offer);
  });
  const outdoes = (next: Entry, last: Entry) =>
    last.from < next.from &&
    next.from < (last.term.to < last.term.cycle.to ? last.term.to : last.to) &&
    next.to > last.to &&
    (next.cents >= last.cents || yearlyCentsOf(next.offer) >= yearlyCentsOf(last.offer));
  return runs.some(
    (other) =>
      other !== run &&
      other.subscription === run.subscription &&
      looseStarts(other, ledger).some((next) => lastOfEachPlan.some((last) => outdoes(next, last))),
  );
}

/** A plan was left and taken up again so soon that it may have run all along, with an add-on. */
function returnsToPlan({ periods }: Run, { style }: Ledger): boolean {
  return (
    !style.itemIds &&
    periods.some((left, index) => {
      const later = periods.slice(index + 1);
      const back = later.findIndex(({ offer }) => planOf(offer) === planOf(left.offer));
      return back > 0 && later[back]!.from <= left.to + GRACE_DAYS;
    })
  );
}

function hasLastPeriodGivenBack({ periods }: Run, { today }: Ledger): boolean {
  return periods.some(({ isGivenBack, to }) => isGivenBack && to > today);
}

/** Under one id, a payment after failures may as well show that the customer never left. */
function paysAgainAfterFailing({ subscription, last }: Run, _: Ledger, runs: Run[]): boolean {
  return (
    subscription.ending?.how === 'unpaid' &&
    runs.some(
      (other) => other.subscription !== subscription && other.first.subscriptionId === last.subscriptionId,
    )
  );
}

/** Its exclusive end reads just like the inclusive end of whole years. */
function hasNearlyWholeContract({ item: { terms }, subscription }: Run, { style }: Ledger): boolean {
  const { to, offer, changes } = terms.at(-1)!;
  const last = changes.at(-1)?.offer ?? offer;
  const steps = terms.flatMap((term) => [{ day: term.from, offer: term.offer }, ...term.changes]);
  const from = steps.find((step) => step.offer === last)!.day;
  const isNearly = addMonths(from, 12 * Math.round((to - from) / 365)) === to + 1;
  return isNearly && subscription.ending?.how === 'lapse' && style.ends !== 'last second';
}
