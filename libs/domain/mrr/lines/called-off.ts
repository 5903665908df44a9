// Rule 8: a cancellation also ends what had been issued for a later start.
import type { Context } from '../context';
import { type Charge, isContract, isPaid } from './charge';
import type { Cancellations } from './notices';

export function withoutCalledOff(
  charges: Charge[],
  cancellations: Cancellations,
  { zone, ignore }: Context,
): Charge[] {
  return charges.filter((charge) => {
    const { issuedAt, start, slackMs, line } = charge;
    const notice =
      issuedAt < start ? cancellations.after(issuedAt, line.subscription_id, charge)?.line : undefined;
    if (!notice || zone.instantOf(notice.date) <= issuedAt) return true;
    // One that takes effect as the line starts may only make way for it.
    if (zone.instantOf(notice.start_date ?? notice.date) >= start - slackMs) return true;
    if (isPaid(charge) && !isContract(charge)) {
      charge.guess ??= 'paid_ahead';
      return true;
    }
    ignore(line, 'called_off', notice);
    return false;
  });
}
