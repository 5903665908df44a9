import { addMonths } from '#domain/calendar';
import type { Random } from '../../apps/cli/src/demo';
import type { IdOn, Ledger } from './ledger';
import type { Subscription } from './life';
import { planOf, priceOf } from './offers';
import type { Note } from './traits';

/** One contract for each price that was agreed. The invoices are written as ever, beside them. */
export function writeContracts(
  random: Random,
  ledger: Ledger,
  { items, ending }: Subscription,
  idOn: IdOn,
  note: Note,
) {
  note('contracts');
  const { terms } = items[0]!;
  const steps = terms
    .flatMap(({ from, offer, changes }) => [{ day: from, offer }, ...changes])
    .filter(({ offer }, index, all) => offer !== all[index - 1]?.offer);

  steps.forEach(({ day: from, offer }, index) => {
    const next = steps[index + 1];
    const to = next?.day ?? terms.at(-1)!.cycle.to;
    const period = ledger.period({ from, to });
    // A contract is exact, so an inclusive date needs whole years or a successor to show it for one.
    const isWholeYears = addMonths(from, 12 * Math.round((to - from) / 365)) === to;
    const isFollowed = next !== undefined && to <= ledger.today;
    if (ledger.style.ends === 'inclusive' && !isWholeYears && !isFollowed) period.end_date = ledger.time(to);
    if (!next && ending?.how !== 'lapse' && random.chance(0.5)) delete period.end_date;
    ledger.write(from - random.below(10), {
      type: 'contract',
      plan_id: planOf(offer),
      amount_cents: priceOf(offer),
      quantity: offer.seats,
      subscription_id: idOn(from),
      ...period,
    });
  });
}
