// Slips of bookkeeping and movements of cash. None of them changes what the customer has.
import type { Random } from '../../apps/cli/src/demo';
import type { Entry, Ledger } from './ledger';
import { between } from './offers';
import type { Note } from './traits';

interface Scene {
  random: Random;
  ledger: Ledger;
  note: Note;
  /** Picks a paid whole period that nothing else has happened to. */
  take(suits?: (entry: Entry) => boolean): Entry | undefined;
}

const MISHAPS = [
  [0.15, chargeTwice],
  [0.1, reissue],
  [0.15, refundForGoodwill],
  [0.4, payOutCredit],
  [0.1, failAndRecover],
  [0.08, leaveOpen],
  [0.2, writeOffRenewal],
  [0.08, billTrial],
  [0.2, addNoise],
] as const;

export function addMishaps(random: Random, ledger: Ledger, note: Note) {
  const take: Scene['take'] = (suits = () => true) => {
    const entries = ledger.entries.filter(
      (entry) => !entry.isTouched && entry.role === 'whole' && isPaid(entry, ledger) && suits(entry),
    );
    const entry = entries[random.below(entries.length)];
    if (entry) entry.isTouched = true;
    return entry;
  };
  for (const [chance, mishap] of MISHAPS) if (random.chance(chance)) mishap({ random, ledger, note, take });
}

const isPaid = ({ term, from, lines }: Entry, { today }: Ledger) =>
  term.kind === 'paid' && from <= today && lines[0]!.status === undefined;

const isRenewed = (entry: Entry, ledger: Ledger) =>
  ledger.entries.some(
    (next) =>
      next.item === entry.item && next.from === entry.to && next.role === 'whole' && isPaid(next, ledger),
  );

function chargeTwice({ random, ledger, note, take }: Scene) {
  const entry = take();
  if (!entry) return;
  // Without a period, a later date would be a later start.
  const day = Math.min(ledger.today, entry.issuedOn + (entry.lines[0]!.start_date ? random.below(3) : 0));
  const invoice_number = ledger.newNumber();
  const copies = entry.lines.map((line) => ledger.write(day, { ...line, invoice_number }));
  const named = random.pick([
    'not refunded',
    'copy refunded',
    'original refunded',
    'refund names neither',
  ] as const);
  note(`duplicate: ${named}`);
  if (named === 'not refunded') return;
  const refundDay = day + random.below(6);
  if (named === 'refund names neither') {
    ledger.write(refundDay, {
      type: 'refund',
      amount_cents: entry.cents,
      subscription_id: entry.subscriptionId,
    });
    return;
  }
  for (const { id, amount_cents } of named === 'copy refunded' ? copies : entry.lines)
    ledger.write(refundDay, { type: 'refund', amount_cents, refunded_invoice_id: id });
}

/** A first try at an invoice had the wrong amount. */
function reissue({ random, ledger, note, take }: Scene) {
  const entry = take();
  if (!entry) return;
  const isVoided = !entry.lines[0]!.start_date || random.chance(0.6);
  note(isVoided ? 'voided and reissued' : 'reissued and not voided');
  const invoice_number = ledger.newNumber();
  const factor = random.pick([0.5, 1.2]);
  for (const line of entry.lines) {
    const amount_cents = Math.round(line.amount_cents! * factor);
    ledger.write(entry.issuedOn - 1, {
      ...line,
      amount_cents,
      invoice_number,
      status: isVoided ? 'void' : 'open',
    });
  }
}

function refundForGoodwill({ random, ledger, note, take }: Scene) {
  const isWhole = random.chance(0.5);
  // A whole period that is given back and never renewed is an ending, and the life decides those.
  const entry = take((entry) => !isWhole || isRenewed(entry, ledger) || entry.term.to > ledger.today);
  if (!entry) return;
  note(isWhole ? 'goodwill refund of a whole period' : 'goodwill refund of a part');
  const first = Math.max(entry.from, entry.issuedOn);
  const day = Math.min(ledger.today, between(random, first, Math.max(first, entry.to - 1)));
  entry.isGivenBack = isWhole;
  for (const { id, amount_cents } of entry.lines) {
    const refund = isWhole ? amount_cents : Math.round(amount_cents! * random.pick([0.1, 0.25, 0.5]));
    ledger.write(day, { type: 'refund', amount_cents: refund, refunded_invoice_id: id });
  }
}

function payOutCredit({ random, ledger, note, take }: Scene) {
  const credit = ledger.entries.find(({ role }) => role === 'credit');
  const paid =
    credit && take(({ term, lines }) => term === credit.term && lines[0]!.amount_cents! >= -credit.cents);
  if (!paid) return;
  note('credit paid out');
  const refund = {
    type: 'refund',
    amount_cents: -credit.cents,
    refunded_invoice_id: paid.lines[0]!.id,
  } as const;
  ledger.write(credit.issuedOn + random.below(4), refund);
}

function failAndRecover({ random, ledger, note, take }: Scene) {
  const staysFailed = random.chance(0.5);
  // A subscription whose every line has failed was never paid for, so it needs another line under its id.
  const isPaidLater = (entry: Entry) =>
    isRenewed(entry, ledger) &&
    ledger.entries.some(
      (next) =>
        next.subscriptionId === entry.subscriptionId && next.item === entry.item && next.from === entry.to,
    );
  const entry = take((entry) => !staysFailed || isPaidLater(entry));
  if (!entry) return;
  note(staysFailed ? 'one failure among paid periods' : 'failure made good');
  const paid_date = ledger.time(Math.min(ledger.today, entry.issuedOn + between(random, 1, 40)));
  for (const line of entry.lines)
    Object.assign(
      line,
      { failed_date: line.date, attempt_count: 3 },
      staysFailed ? { status: 'failed' } : { paid_date },
    );
}

function leaveOpen({ ledger, note, take }: Scene) {
  // After a failure, only a payment shows that the customer is still there.
  if (ledger.lines.some(({ status }) => status === 'failed')) return;
  const entry = take();
  if (!entry) return;
  note('open invoice');
  for (const line of entry.lines) line.status = 'open';
}

/** The customer had gone, and a renewal was invoiced all the same. */
function writeOffRenewal({ random, ledger, note, take }: Scene) {
  const entry = take(({ subscription: { ending }, to }) => ending?.how === 'lapse' && ending.day === to);
  if (!entry || entry.to > ledger.today) return;
  note('renewal written off');
  ledger.write(entry.to, {
    ...entry.lines[0],
    ...ledger.period({ from: entry.to, to: 2 * entry.to - entry.from }),
    invoice_number: ledger.newNumber(),
    status: random.pick(['uncollectible', 'void', 'draft']),
  });
}

function billTrial({ random, ledger, note }: Scene) {
  const first = ledger.entries[0];
  if (!first) return;
  note('trial as a zero line');
  const { plan_id, subscription_id, item_id } = first.lines[0]!;
  const from = first.from - random.pick([7, 14, 30]);
  const period = ledger.period({ from, to: first.from });
  ledger.write(from, { type: 'subscription', amount_cents: 0, plan_id, subscription_id, item_id, ...period });
}

function addNoise({ random, ledger, note }: Scene) {
  const entry = ledger.entries[random.below(ledger.entries.length)];
  if (!entry) return;
  const { subscription_id, invoice_number, plan_id } = entry.lines[0]!;
  const charge = { amount_cents: between(random, 500, 90_000), subscription_id, invoice_number };
  if (random.chance(0.3)) {
    note('metered usage');
    const usage = { type: 'subscription', pricing_model: 'metered', plan_id } as const;
    ledger.write(entry.issuedOn, { ...charge, ...usage, ...ledger.period(entry) });
    return;
  }
  note('one-time charge');
  const { id, amount_cents } = ledger.write(entry.issuedOn, { ...charge, type: 'one-time' });
  if (random.chance(0.3))
    ledger.write(entry.issuedOn + 2, { type: 'refund', amount_cents, refunded_invoice_id: id });
}
