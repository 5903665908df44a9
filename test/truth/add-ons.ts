// The part of a life that runs beside its base plan.
import type { Day } from '#domain/calendar';
import type { Random } from '../../apps/cli/src/demo';
import type { Ending, Item, Term } from './life';
import { ADD_ONS, between, newAddOn, type Offer, renewalDay, withInterval } from './offers';
import type { Note } from './traits';

const isPaidToItsEnd = (term: Term) => term.kind === 'paid' && term.to === term.cycle.to;

export function addOnsOf(
  random: Random,
  base: Term[],
  ending: Ending | null,
  today: Day,
  note: Note,
): Item[] {
  const openings = base.filter(
    (term) => isPaidToItsEnd(term) && term.to - term.from > 1 && term.from < today,
  );
  if (openings.length === 0 || !random.chance(0.4)) return [];
  // A pause stops everything at once, which only suits items that renew together.
  const pauses = base.some(({ kind }) => kind === 'paused');

  return ADD_ONS.slice(0, random.chance(0.35) ? 2 : 1).map((name) => {
    const offer = newAddOn(random, name);
    const opening = openings[random.below(openings.length)]!;
    const midDay = between(random, opening.from + 1, Math.min(opening.to - 1, today));
    const hasOwnCalendar = !pauses && random.chance(0.45);
    const start = random.chance(hasOwnCalendar ? 0.15 : 0.4) ? opening.from : midDay;
    let terms;
    if (hasOwnCalendar) {
      const interval = opening.offer.interval === 'year' && random.chance(0.3) ? 'year' : 'month';
      note(interval === opening.offer.interval ? 'add-on on its own day' : 'add-on on its own interval');
      terms = ownTerms(withInterval(offer, interval), start, base, ending);
    } else {
      note(start === opening.from ? "add-on from the base's day" : 'co-termed add-on');
      terms = sharedTerms(offer, start, base);
    }
    return { name, hasOwnCalendar, terms: random.chance(0.45) ? dropped(random, terms, note) : terms };
  });
}

function sharedTerms(offer: Offer, start: Day, base: Term[]): Term[] {
  return base
    .filter((term) => term.to > start && term.kind !== 'free plan')
    .map((term) => ({
      ...term,
      from: Math.max(term.from, start),
      offer: withInterval(offer, term.offer.interval),
      changes: [],
    }));
}

function ownTerms(offer: Offer, start: Day, base: Term[], ending: Ending | null): Term[] {
  const until = ending?.day ?? base.at(-1)!.to;
  const unpaidFrom = base.find(({ kind }) => kind === 'unpaid')?.from ?? Infinity;
  const isCut = ending?.how === 'cancellation' || ending?.how === 'refund';
  const terms: Term[] = [];
  for (let from = start; from < until; from = terms.at(-1)!.cycle.to) {
    const cycle = { from, to: renewalDay(start, offer.interval, terms.length + 1) };
    const to = isCut ? Math.min(cycle.to, until) : cycle.to;
    terms.push({ kind: from < unpaidFrom ? 'paid' : 'unpaid', from, to, cycle, offer, changes: [] });
  }
  return terms;
}

function dropped(random: Random, terms: Term[], note: Note): Term[] {
  const index = random.below(terms.length - 1);
  const last = terms[index]!;
  if (!isPaidToItsEnd(last) || last === terms.at(-1)) return terms;
  const isEarly = index > 0 && random.chance(0.35);
  const to = isEarly ? between(random, last.from + 1, last.to - 1) : last.to;
  note(isEarly ? 'add-on dropped in mid-period' : 'add-on dropped at a renewal', to);
  return [...terms.slice(0, index), { ...last, to }];
}
