// The records that tell of a pause or an ending.
import type { Random } from '../../apps/cli/src/demo';
import type { IdOn, Ledger } from './ledger';
import type { Subscription } from './life';
import type { Note } from './traits';

export function writePauses(
  random: Random,
  ledger: Ledger,
  { items, ending }: Subscription,
  idOn: IdOn,
  note: Note,
) {
  for (const { kind, from, to } of items[0]!.terms) {
    if (kind !== 'paused') continue;
    // A pause with no end would go on for ever, if neither a line nor a cancellation came after it.
    const hasEnd = ledger.style.statesPauseEnd || (ending?.how === 'lapse' && ending.day === to);
    if (!hasEnd) note('pause with no end', from);
    ledger.write(from - random.below(5), {
      type: 'pause',
      subscription_id: idOn(from),
      start_date: ledger.time(from),
      end_date: hasEnd ? ledger.time(to) : undefined,
    });
  }
}

export function writeEnding(random: Random, ledger: Ledger, subscription: Subscription, idOn: IdOn) {
  if (!subscription.ending) return;
  const { how, day } = subscription.ending;
  const cancellation = { type: 'cancellation', subscription_id: idOn(day) } as const;
  if (how === 'cut off') ledger.write(day, { ...cancellation, cancel_reason: 'payment_failed' });
  if (how === 'cancellation') {
    const noticeDays = random.below(Math.min(20, day - subscription.items[0]!.terms.at(-1)!.from));
    ledger.write(day - noticeDays, {
      ...cancellation,
      start_date: noticeDays ? ledger.time(day) : undefined,
    });
  }
  if (how !== 'refund') return;
  for (const entry of ledger.entries) {
    if (entry.subscription !== subscription || entry.to <= day || entry.term.to !== day) continue;
    entry.isTouched = true;
    for (const { id, amount_cents } of entry.lines)
      ledger.write(day, { type: 'refund', amount_cents, refunded_invoice_id: id });
  }
}
