// Likely mistakes in one customer's lines.
import { DAY_MS } from '#domain/calendar';
import { groupBy } from '#domain/collections';
import { spellMoney } from '#domain/money';
import { addIntervals, type Charge, isContract, perMonth } from '#domain/mrr';
import type { Invoice } from '#domain/records';
import { type Finding, finding } from './findings';
import type { Folded } from './folded';

const SLACK_MS = 3 * DAY_MS;
/** Cents taken for dollars, or the reverse, give 100. */
const UNUSUAL = { from: 50, to: 200 };

export function mistakesIn(folded: Folded): Finding[] {
  const regular = folded.subscriptions.map(({ terms }) =>
    terms.flatMap(({ opening }) => (!opening.prorated && opening.amount > 0 ? opening : [])),
  );
  const all = regular.flat();
  return [
    ...duplicates(all, folded),
    ...overlaps(folded),
    ...regular.flatMap((charges) => misfits(charges, folded)),
    ...unusualAmounts(all),
    ...(regular.length > 1 ? doubledByMerge(all, folded.now) : []),
    ...overdueRenewals(folded),
  ];
}

function duplicates(charges: Charge[], folded: Folded): Finding[] {
  const copies = folded.leftOut('duplicate').filter(({ line }) => line.status !== 'failed');
  if (folded.subscriptions.length < 2 && copies.length === 0) return [];
  const found = (first: Charge, lines: Invoice[], effect: string): Finding => {
    const named = lines.slice(0, 3).map(({ id }) => id);
    const description = `${lines.length} lines (${named.join(', ')}) have the same plan, period and amount. ${effect}`;
    return finding('duplicate', first, first.monthlyValue.round() * (lines.length - 1), lines, description);
  };
  const likeness = ({ start, end, amount, key }: Charge): string => `${start} ${end} ${amount} ${key}`;
  return [
    ...[...groupBy(charges, likeness).values()].flatMap(([first, ...others]) =>
      first && others.length > 0
        ? found(
            first,
            [first, ...others].map(({ line }) => line),
            'Each of them counts',
          )
        : [],
    ),
    ...[...groupBy(copies, ({ charge }) => charge)].flatMap(([kept, same]) =>
      kept && !same.every(({ line }) => folded.isSettledCopy(line, kept))
        ? found(kept, [kept.line, ...same.map(({ line }) => line)], 'MRR counts one, and cash all of them')
        : [],
    ),
  ];
}

function doubledByMerge(charges: Charge[], now: number): Finding[] {
  const running = charges.filter(({ start, end }) => start <= now && now < end);
  const [first, ...others] = groupBy(running, ({ source, line }) => `${source} ${line.customer_id}`).values();
  return others.flat().flatMap((charge) => {
    const value = charge.monthlyValue.round();
    const twin = first?.find(
      (other) => other.planId === charge.planId || other.monthlyValue.round() === value,
    );
    return twin
      ? finding(
          'overlap',
          charge,
          value,
          [twin.line, charge.line],
          `${twin.line.id} and ${charge.line.id}, of customers who were merged, both count now`,
        )
      : [];
  });
}

/** A change of plan or seats, or one that is credited, is meant to cut the period short. */
function overlaps({ terms, dayAt }: Folded): Finding[] {
  return terms.flatMap(({ next, opening, end, charges, creditedAt, returned }) => {
    if (
      next?.kind !== 'restart' ||
      charges.length > 1 ||
      creditedAt !== undefined ||
      returned ||
      end === Infinity
    )
      return [];
    const later = next.term.opening;
    const isMeant = later.quantity > opening.quantity || later.prorated !== null || later.itemId !== null;
    if (isMeant || opening.amount <= 0 || next.at + SLACK_MS >= end) return [];
    const description = `${later.line.id} starts on ${dayAt(next.at)}, while ${opening.line.id} pays for the same plan until ${dayAt(end)}. The later replaces the earlier; if they are two subscriptions, give each an id`;
    return finding('overlap', opening, opening.monthlyValue.round(), [opening.line, later.line], description);
  });
}

function misfits(charges: Charge[], { dayAt }: Folded): Finding[] {
  const findings: Finding[] = [];
  charges.forEach((charge, index) => {
    const { line, start, end, interval } = charge;
    if (line.type === 'contract' || charge.isPerInterval || charge.isCoTermed) return;
    // A neighbour at the same value shows that it was read as meant.
    if (charge.evidence !== undefined && charge.evidence !== 'round_price') return;
    const [lengthMs, wholeMs] = [end - start, addIntervals(start, interval, 1) - start];
    if (Math.abs(lengthMs - wholeMs) <= SLACK_MS) return;
    const isOtherInterval = [1, 3].some(
      (months) =>
        Math.abs(addIntervals(start, { billing_freq: 'month', billing_freq_count: months }, 1) - end) <=
        DAY_MS,
    );
    // A short first period is the usual way to reach the billing day.
    if (lengthMs < wholeMs && index === 0 && !isOtherInterval) return;
    const counted = charge.monthlyValue.round();
    const byPlan = Math.round(charge.amount * perMonth(interval).toNumber());
    const byPeriod = Math.round((charge.amount * 365.25 * DAY_MS) / 12 / lengthMs);
    const plan = `${interval.billing_freq_count} ${interval.billing_freq}${interval.billing_freq_count > 1 ? 's' : ''}`;
    const description = `${line.id} runs from ${dayAt(start)} to ${dayAt(end)}, on a plan of ${plan}. It counts as ${spellMoney(counted, charge.currency)} a month`;
    findings.push(
      finding(
        'period_mismatch',
        charge,
        Math.max(Math.abs(byPlan - counted), Math.abs(byPeriod - counted)),
        [line],
        description,
      ),
    );
  });
  return findings;
}

/** Each line is held against the customer's others on its plan. */
function unusualAmounts(charges: Charge[]): Finding[] {
  const perUnit = ({ monthlyValue, quantity }: Charge): number =>
    monthlyValue.toNumber() / Math.max(1, quantity);
  let [least, most] = [Infinity, 0];
  for (const value of charges.map(perUnit)) [least, most] = [Math.min(least, value), Math.max(most, value)];
  if (most < UNUSUAL.from * least) return [];
  return [...groupBy(charges, ({ currency, planId }) => currency + planId).values()].flatMap((onPlan) => {
    const usual = onPlan.map(perUnit).sort((a, b) => a - b)[(onPlan.length - 1) >> 1] ?? 0;
    return onPlan.flatMap((charge) => {
      const [times, counted] = [perUnit(charge) / usual, charge.monthlyValue.round()];
      const factor = Math.max(times, 1 / times);
      if (factor < UNUSUAL.from || factor > UNUSUAL.to || (times < 1 && charge.line.discount)) return [];
      const expected = Math.round(counted / times);
      const description = `${charge.line.id} comes to ${spellMoney(counted, charge.currency)} a month, where the customer's usual is ${spellMoney(expected, charge.currency)}. Cents and whole units may be mixed up`;
      return finding('unusual_amount', charge, counted - expected, [charge.line], description);
    });
  });
}

function overdueRenewals({ running, now, dayAt }: Folded): Finding[] {
  return running.flatMap(({ term: { next, dueAt, end, opening, cancellation }, level }) => {
    if (next || dueAt + DAY_MS > now || (cancellation?.at ?? Infinity) <= dueAt) return [];
    const until = `${isContract(opening) ? 'ran' : 'was paid'} until ${dayAt(end)}`;
    const description = `${opening.planId} ${until} and has not renewed. It counts until the grace is over, and is then churn from that day`;
    return level.value.isPositive
      ? finding('overdue_renewal', opening, level.value.round(), [opening.line], description)
      : [];
  });
}
