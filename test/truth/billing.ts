// Writes a life's charges down as invoice lines.
import type { Day } from '#domain/calendar';
import type { Random } from '../../apps/cli/src/demo';
import { type Charge, chargesOf, isPeriod } from './charges';
import { writeContracts } from './contracts';
import { type IdOn, Ledger, type Line } from './ledger';
import type { Life, Subscription } from './life';
import { writeEnding, writePauses } from './notices';
import { discountOf, planOf, renewalDay } from './offers';
import type { Style } from './styles';
import type { Note } from './traits';

export function bill(random: Random, life: Life, style: Style, note: Note): Ledger {
  const ledger = new Ledger(style, life.today);
  note(`ids: ${style.ids}`);
  note(`numbers: ${style.numbers}`);
  note(`ends: ${style.ends}`);
  note(`dated ${style.dating}`);
  if (style.itemIds) note('item ids');

  life.subscriptions.forEach((subscription, index) => {
    const charges = subscription.items.map((item) => chargesOf(item, subscription.ending, style, note));
    const idOn = assignIds(ledger, subscription, charges[0]!, style.ids === 'one' ? 's1' : `s${index + 1}`);
    writeInvoices(ledger, subscription, charges, idOn, note);
    if (style.contracts) writeContracts(random, ledger, subscription, idOn, note);
    writePauses(random, ledger, subscription, idOn, note);
    writeEnding(random, ledger, subscription, idOn);
  });
  return ledger;
}

function assignIds(ledger: Ledger, { items }: Subscription, base: Charge[], name: string): IdOn {
  const { ids } = ledger.style;
  if (ids === 'none') return () => undefined;
  const periods = base.filter(isPeriod);
  const starts = periods.filter((next, index) => {
    const last = periods[index - 1];
    // An id is only given up for a new sale: not for a failure, an instalment, or the end of a hold.
    if (!last || last.term === next.term || last.term.kind !== 'paid' || next.term.kind !== 'paid')
      return false;
    const isAfterPause = items[0]!.terms.some(({ kind, to }) => kind === 'paused' && to === next.from);
    return (
      !isAfterPause && (ids === 'new at renewals' || (ids === 'new at changes' && last.offer !== next.offer))
    );
  });
  const idOn = (day: Day) => `${name}.${starts.filter(({ from }) => from <= day).length}`;
  for (const { from } of starts) {
    // Otherwise the old subscription would run on beside the new one, to the end of its period.
    if (periods.some((period) => period.from < from && from < period.to))
      ledger.write(from, { type: 'cancellation', subscription_id: idOn(from - 1) });
  }
  return idOn;
}

function writeInvoices(
  ledger: Ledger,
  subscription: Subscription,
  chargesByItem: Charge[][],
  idOn: IdOn,
  note: Note,
) {
  const numbers = new Map<Day, string | undefined>();
  subscription.items.forEach((item, index) => {
    const charges = chargesByItem[index]!;
    for (const charge of charges) {
      const issuedOn = issueDay(ledger, charge, charges, note);
      if (issuedOn > ledger.today) continue;
      if (ledger.style.numbers !== 'combined' || !numbers.has(issuedOn))
        numbers.set(issuedOn, ledger.newNumber());
      const subscriptionId = idOn(isPeriod(charge) ? charge.from : charge.term.from);
      const line = {
        ...amountsOf(charge, ledger.style, note),
        ...periodOf(ledger, charge, charges),
        subscription_id: subscriptionId,
        item_id: ledger.style.itemIds ? item.name : undefined,
        invoice_number: numbers.get(issuedOn),
      };
      const lines = split(line, charge, ledger.style, note).map((part) => ledger.write(issuedOn, part));
      ledger.entries.push({ ...charge, subscription, item, subscriptionId, issuedOn, lines });
    }
  });
}

function issueDay({ style, today }: Ledger, charge: Charge, all: Charge[], note: Note): Day {
  const { from, term } = charge;
  if (style.dating === 'in arrears') return term.to + style.datingDays;
  if (!isPeriod(charge)) {
    const renews =
      term.to <= today && all.some((next) => next.from === charge.to && next.term.kind === 'paid');
    if (!style.defersProrations || !renews || term.changes.length === 0) return from;
    note('prorations on the next invoice');
    return term.to;
  }
  const isRestart = all.some((other) => other.from < from && from < other.to);
  if (style.dating === 'on the day' || charge.role === 'part' || isRestart) return from;
  if (style.dating === 'in advance') return from - style.datingDays;
  return Math.max(from, Math.min(from + style.datingDays, term.to - 1, today));
}

function amountsOf(charge: Charge, style: Style, note: Note): Line {
  const { offer, term, role } = charge;
  const line: Line = {
    type: 'subscription',
    plan_id: planOf(offer),
    amount_cents: charge.cents,
    quantity: charge.quantity,
    prorated: charge.prorated,
    status: term.kind === 'unpaid' ? 'failed' : undefined,
  };
  if (role === 'part' && term.from > term.cycle.from)
    note(charge.prorated ? 'first stub, flagged' : 'first stub');
  if (term.kind === 'free' && style.statesFreeAsDiscount) line.discount = offer.seats * offer.seatCents;
  if (role === 'whole' && charge.cents > 0 && offer.discountPercent > 0) {
    line.discount = Math.round((discountOf(offer) * charge.cents) / charge.wholeCents);
    line.discount_duration = offer.discountPercent > 20 ? 'repeating' : undefined;
  }
  if (role !== 'whole' && style.statesWholePrice) {
    note('whole price stated');
    line.period_amount_cents = charge.wholeCents;
  }
  return line;
}

/** A line with no end says that it lasts one interval, so the end is left out only where that is so. */
function periodOf(ledger: Ledger, charge: Charge, all: Charge[]): Line {
  const { ends } = ledger.style;
  const period = ledger.period(charge);
  if (ends !== 'no period' && ends !== 'no end') return period;
  const { role, term, from, to } = charge;
  const isOneCycle =
    role === 'whole' && term.kind !== 'gift' && from === term.cycle.from && to === term.cycle.to;
  // From 28 February to 31 March is a month too, but only the next line can show that.
  const isRenewed = to <= ledger.today && all.some((next) => next.from === to && next.cents > 0);
  const isEvident = to === renewalDay(from, charge.offer.interval, 1) || (isRenewed && !term.changes.length);
  if (!isOneCycle || !isEvident || ledger.style.dating === 'in arrears') return period;
  return ends === 'no end' ? { start_date: period.start_date } : {};
}

/** The seats of two sites, as two lines of one invoice. */
function split(line: Line, { role, quantity, cents }: Charge, style: Style, note: Note): Line[] {
  if (!style.splitsSeats || role !== 'whole' || quantity < 2 || cents === 0 || line.discount) return [line];
  note('one plan over two lines');
  const seats = Math.ceil(quantity / 3);
  const share = Math.round((cents * seats) / quantity);
  return [
    { ...line, quantity: seats, amount_cents: share, description: 'North' },
    { ...line, quantity: quantity - seats, amount_cents: cents - share, description: 'South' },
  ];
}
