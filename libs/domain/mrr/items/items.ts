// Rule 4: a term continues the item of its own plan, or of its item id.
import type { Day, Zone } from '#domain/calendar';
import { getOrCreate, groupBy } from '#domain/collections';
import { isContract, isPaid } from '../lines/charge';
import { type Item, link, MAX_CONSIDERED, type Subscription, type Term } from './model';

/** The latest start of a term that follows this one. */
export function followableUntil({ graceEnd, cancellation }: Term): number {
  return Math.min(graceEnd, cancellation?.at ?? Infinity);
}

/** Tells a late renewal from a return to a plan after a spell on another. Of one customer's terms. */
export class Interludes {
  private byEndDay: Map<Day, Term[]> | undefined;
  private starts: Set<string> | undefined;

  constructor(
    private readonly subscriptions: readonly Subscription[],
    private readonly zone: Zone,
  ) {}

  /** Whether another plan took over from `before`, and ends as `after` begins. */
  liesBetween(before: Term, after: Term): boolean {
    if (after.at <= before.end) return false;
    const all = this.byEndDay ? [] : this.subscriptions.flatMap(({ terms }) => terms);
    const { zone } = this;
    this.byEndDay ??= groupBy(
      all.filter(({ end }) => end < Infinity),
      ({ end }) => zone.dayAt(end),
    );
    const starts = (this.starts ??= new Set(
      all.map(({ at, opening }) => `${zone.dayAt(at)} ${opening.planId}`),
    ));
    const day = zone.dayAt(after.at);
    return (this.byEndDay.get(day) ?? []).slice(0, MAX_CONSIDERED).some(({ at, opening, previous }) => {
      if (
        opening.planId === before.opening.planId ||
        at <= before.at ||
        starts.has(`${day} ${opening.planId}`)
      )
        return false;
      const ranBeside = previous?.opening.planId === opening.planId && previous.at <= before.at;
      const tookOver =
        at >= before.end - before.opening.slackMs ||
        before.creditedAt !== undefined ||
        opening.amount >= before.opening.amount;
      return tookOver && !ranBeside && !starts.has(`${zone.dayAt(before.at)} ${opening.planId}`);
    });
  }
}

export function buildItems(subscription: Subscription, interludes: Interludes, zone: Zone): Item[] {
  const items: Item[] = [];
  const restated = restatedTerms(subscription.terms);
  for (const terms of groupBy(subscription.terms, ({ opening }) => opening.key).values()) {
    const streams = new Streams(terms, zone);
    let latest: Item | undefined;
    for (const term of terms) {
      const candidate =
        streams.awaiting(term) ?? (latest && !streams.runsBeside(term, latest) ? latest : undefined);
      const before = candidate?.last;
      if (
        before &&
        term.at <= followableUntil(before) &&
        !restated.has(before) &&
        !interludes.liesBetween(before, term)
      ) {
        link(before, term.at < before.end - before.opening.slackMs ? 'restart' : 'renewal', term);
        candidate.terms.push((candidate.last = term));
        latest = candidate;
      } else items.push((latest = { subscription, terms: [term], first: term, last: term }));
      streams.note(latest);
    }
  }
  return items.sort((a, b) => a.first.at - b.first.at);
}

/** Terms that were credited as a line on another plan stated the new price. The plan's next line is a return to it. */
function restatedTerms(terms: readonly Term[]): Set<Term> {
  const credited = terms.filter(({ creditedAt }) => creditedAt !== undefined);
  if (credited.length === 0) return new Set();
  const stating = groupBy(
    terms.filter(({ opening }) => opening.prorated === false),
    ({ at }) => at,
  );
  return new Set(
    credited.filter(({ creditedAt = NaN, opening }) =>
      stating.get(creditedAt)?.some((term) => term.opening.key !== opening.key),
    ),
  );
}

/** Fewer seats, bought well within a paid period that is not credited, come on top of it. */
export function areExtraSeats({ at, opening }: Term, running: Term): boolean {
  const { end, creditedAt, opening: paid } = running;
  return (
    opening.quantity < paid.quantity &&
    opening.prorated === null &&
    opening.itemId === null &&
    !isContract(opening) &&
    isPaid(paid) &&
    creditedAt === undefined &&
    running.charges.length === 1 &&
    paid.monthlyValue.exceeds(opening.monthlyValue) &&
    end - at > (end - running.at) / 4
  );
}

/** One plan may be billed twice side by side, on different days. Each run is then renewed at its own end. */
class Streams {
  private readonly startDays: Set<Day> | undefined;
  private readonly waiting = new Map<Day, Item[]>();

  constructor(
    terms: readonly Term[],
    private readonly zone: Zone,
  ) {
    const overlap = terms.some(({ at }, index) => at < (terms[index - 1]?.end ?? at));
    const { opening } = terms[0] as Term;
    if (overlap && opening.itemId === null) this.startDays = new Set(terms.map(({ at }) => zone.dayAt(at)));
  }

  note(item: Item): void {
    if (this.isRenewed(item.last))
      getOrCreate(this.waiting, this.zone.dayAt(item.last.end), () => []).push(item);
  }

  /** An item whose period ends on the day that this term starts. */
  awaiting(term: Term): Item | undefined {
    const day = this.zone.dayAt(term.at);
    const items = this.waiting.get(day) ?? [];
    for (let item = items.pop(); item; item = items.pop())
      if (item.last.end < Infinity && this.zone.dayAt(item.last.end) === day && item.last.at < term.at)
        return item;
    return undefined;
  }

  runsBeside(term: Term, { last: running }: Item): boolean {
    const { slackMs, period, prorated } = term.opening;
    if (term.at === running.at || areExtraSeats(term, running)) return true;
    return (
      this.isRenewed(running) &&
      term.at < running.end - slackMs &&
      Math.abs(term.end - running.end) > slackMs &&
      prorated !== false &&
      running.creditedAt === undefined &&
      (period.written !== null || this.isRenewed(term))
    );
  }

  private isRenewed({ end, opening }: Term): boolean {
    return this.startDays !== undefined && !isContract(opening) && this.startDays.has(this.zone.dayAt(end));
  }
}
