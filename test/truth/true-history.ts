import type { Day } from '#domain/calendar';
import { isQuiet, type Life, type Subscription } from './life';
import { yearlyCentsOf } from './offers';

export type Movement = [day: Day, type: string, change: number];

/** Looks at each day of a life in turn: what is it worth, and is this a customer? */
export function trueHistory({ subscriptions, today }: Life): Movement[] {
  const firstDay = subscriptions[0]!.items[0]!.terms[0]!.from;
  const diaries = subscriptions.map((subscription) => diaryOf(subscription, firstDay, today));
  const movements: Movement[] = [];
  let before = { mrr: 0, counts: false };
  for (let day = firstDay; day <= today; day++) {
    const now = { mrr: 0, counts: false };
    for (const { yearlyCents, counts } of diaries) {
      // Each subscription has an MRR of whole cents.
      now.mrr += Math.round(yearlyCents[day - firstDay]! / 12);
      now.counts ||= counts[day - firstDay] === 1;
    }
    const change = now.mrr - before.mrr;
    if (now.counts && !before.counts)
      movements.push([day, movements.length ? 'reactivation' : 'new', change]);
    else if (before.counts && !now.counts) movements.push([day, 'churn', change]);
    else if (change !== 0) movements.push([day, change > 0 ? 'expansion' : 'contraction', change]);
    before = now;
  }
  return movements;
}

function diaryOf({ items, ending }: Subscription, firstDay: Day, today: Day) {
  const yearlyCents = new Float64Array(today + 1 - firstDay);
  const counts = new Uint8Array(yearlyCents.length);
  const stop = Math.min(today + 1, ending && !isQuiet(ending) ? ending.day : Infinity);
  for (const term of items.flatMap(({ terms }) => terms)) {
    if (term.kind === 'free plan') continue;
    const isHeld = term.kind === 'free' || term.kind === 'paused';
    for (let day = term.from; day < Math.min(term.to, stop); day++) {
      const { offer } = term.changes.findLast((change) => change.day <= day) ?? term;
      if (!isHeld) yearlyCents[day - firstDay]! += yearlyCentsOf(offer);
      counts[day - firstDay] = 1;
    }
  }
  return { yearlyCents, counts };
}
