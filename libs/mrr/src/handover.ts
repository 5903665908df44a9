// A merged customer's move from one billing system to another.
import { DAY_MS } from '#libs/calendar';
import type { Subscription } from './subscriptions';
import type { Term } from './terms';

/** A subscription that began longer than this before another ends was running beside it. */
const MAX_OVERLAP_MS = 31 * DAY_MS;

const isPaid = ({ charges }: Term): boolean => charges.some(({ line }) => line.amount_cents > 0);

/**
 * Where one member's subscription ends about when another member's begins to pay, the old one lasts until it is
 * paid up and the new one has begun, and no longer. So the move shows neither churn nor a second helping of MRR
 * through the grace.
 */
export function handOver(members: readonly (readonly Subscription[])[], graceDays: number): void {
  const spans = members.map((member) =>
    member.map(({ terms }) => ({
      start: terms.find(isPaid)?.at ?? Infinity,
      end: terms.at(-1)?.expiry.end ?? 0,
    })),
  );
  members.forEach((member, index) => {
    const others = spans.flatMap((some, other) => (other === index ? [] : some));
    for (const last of member.flatMap(({ terms }) => terms.slice(-1))) {
      const { expiry, cancellation } = last;
      const isCancelled = cancellation !== undefined && cancellation.at <= expiry.graceEnd;
      const end = isCancelled ? cancellation.at : expiry.end;
      const next = others.reduce(
        (first, span) =>
          span.start >= end - MAX_OVERLAP_MS && span.end > end ? Math.min(first, span.start) : first,
        Infinity,
      );
      if (next === Infinity || next > end + graceDays * DAY_MS || (isCancelled && next < end)) continue;
      last.isHandedOver = true;
      last.cancellation = undefined;
      last.nextTermAt = Math.max(next, end);
      expiry.graceEnd = Math.max(expiry.graceEnd, last.nextTermAt);
    }
  });
}
