// A merged customer's move from one billing system to another.
import { DAY_MS } from '#domain/calendar';
import { link, type Subscription, type Term } from './model';

/** A subscription that began longer than this before another ends was running beside it. */
const MAX_OVERLAP_MS = 31 * DAY_MS;

const isCharged = ({ charges }: Term): boolean => charges.some(({ amount }) => amount > 0);
const latestOf = (terms: readonly Term[]): Term => terms.reduce((a, b) => (b.end >= a.end ? b : a));

/**
 * Where one member's subscription ends about when another member's begins to pay, the old one lasts until it is
 * paid up and the new one has begun, and no longer. So the move shows neither churn nor a second helping of MRR
 * through the grace.
 */
export function handOver(members: readonly (readonly Subscription[])[], graceMs: number): void {
  const spans = members.map((member) =>
    member.flatMap(({ terms }) => {
      const first = terms.find(isCharged);
      return first ? [{ first, end: latestOf(terms).end }] : [];
    }),
  );
  members.forEach((member, index) => {
    const others = spans
      .flatMap((some, other) => (other === index ? [] : some))
      .sort((a, b) => a.first.at - b.first.at);
    for (const { terms, items } of member) {
      const lastStart = terms.at(-1)?.at ?? Infinity;
      for (const { last } of items.filter(
        (item) => item.last.end > lastStart && item.last.creditedAt === undefined,
      )) {
        const { cancellation } = last;
        const isCancelled = cancellation !== undefined && cancellation.at <= last.graceEnd;
        const end = isCancelled ? cancellation.at : last.end;
        const next = others.find((span) => span.first.at >= end - MAX_OVERLAP_MS && span.end > end)?.first;
        if (!next || next.at > end + graceMs || (isCancelled && next.at < end)) continue;
        last.cancellation = undefined;
        link(last, 'handover', next, Math.max(next.at, end));
        // The two may overlap, and only an earlier term can come before another.
        if (next.previous === last && next.at <= last.at) next.previous = undefined;
      }
    }
  });
}
