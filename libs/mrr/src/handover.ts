// A merged customer's move from one billing system to another.
import { DAY_MS } from '#libs/calendar';
import type { Subscription } from './subscriptions';

/**
 * Where one member's subscription ends and another member's begins, during its last period or within the grace
 * after it, the old one lasts until it is paid up and the new one has begun, and no longer. So the move shows
 * neither churn nor a second helping of MRR through the grace.
 */
export function handOver(members: readonly (readonly Subscription[])[], graceDays: number): void {
  for (const member of members) {
    const starts = members
      .flatMap((other) => (other === member ? [] : other))
      .map(({ terms }) => terms[0]?.at ?? Infinity)
      .sort((a, b) => a - b);
    for (const last of member.flatMap(({ terms }) => terms.slice(-1))) {
      const { expiry, cancellation } = last;
      const end = cancellation && cancellation.at <= expiry.graceEnd ? cancellation.at : expiry.end;
      const next = starts.find((start) => start > last.at);
      if (next === undefined || end === Infinity || next > end + graceDays * DAY_MS) continue;
      last.nextTermAt = Math.max(next, end);
      last.isHandedOver = true;
      last.cancellation = undefined;
      expiry.graceEnd = Math.max(expiry.graceEnd, last.nextTermAt);
    }
  }
}
