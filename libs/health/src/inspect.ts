// Looks through what the fold has made of one customer's lines for likely mistakes.
import { DAY_MS, formatDay, type Zone } from '#libs/calendar';
import { groupBy, lastUpTo } from '#libs/collections';
import { spellMoney } from '#libs/money';
import { addIntervals, type Charge, type CustomerHistory, type Witness } from '#libs/mrr';
import type { Invoice } from '#libs/records';
import type { Finding, FindingKind } from './findings';

const SLACK_MS = 3 * DAY_MS;
const MAX_INVOICE_IDS = 20;
/** Cents taken for dollars, or the reverse, give 100. */
const UNUSUAL = { from: 50, to: 200 };

type Seen = Witness & { ignored: ReadonlyMap<Invoice, string> };

/** At most one of a kind and currency: the largest, with the invoices of the others. */
export function inspect(
  witness: Seen,
  { subscriptions: running }: CustomerHistory,
  zone: Zone,
  now: number,
): Finding[] {
  const dayAt = (instant: number): string => formatDay(zone.dayAt(instant));
  // What a correction overrules has been seen to.
  const regular = witness.subscriptions.map(({ terms, levels }) =>
    terms.flatMap(({ charges }) =>
      charges.filter(
        ({ prorated, line, start }) =>
          !prorated && line.amount_cents > 0 && !lastUpTo(levels, start)?.override,
      ),
    ),
  );
  const all = regular.length === 1 ? (regular[0] ?? []) : regular.flat();
  const findings = [
    ...duplicates(all, regular.length, witness),
    ...witness.subscriptions.flatMap(({ terms }) => overlaps(terms, dayAt)),
    ...regular.flatMap((charges) => misfits(charges, dayAt)),
    ...unusualAmounts(all),
    ...(regular.length > 1 ? doubledByMerge(all, now) : []),
    ...running.flatMap(({ periodEnd, nextBillingAt, subscriptionId, planId, currency, mrr }): Finding[] => {
      if (periodEnd === null || nextBillingAt === null || periodEnd + DAY_MS > now) return [];
      const last = all.findLast(
        (charge) => charge.line.subscription_id === subscriptionId && charge.planId === planId,
      );
      const description = `${planId} was paid until ${dayAt(periodEnd)} and has not renewed. It counts until the grace is over, and is then churn from that day`;
      return [
        {
          kind: 'overdue_renewal',
          description,
          invoiceIds: last ? [last.line.id] : [],
          currency,
          mrrAtStake: mrr,
        },
      ];
    }),
  ];
  return findings.length === 0
    ? []
    : [...groupBy(findings, ({ kind, currency }) => kind + currency).values()].map(combined);
}

function combined(findings: Finding[]): Finding {
  const largest = findings.reduce((a, b) => (b.mrrAtStake > a.mrrAtStake ? b : a));
  const areAllAtStakeNow = largest.kind === 'overdue_renewal';
  return {
    ...largest,
    description:
      largest.description + (findings.length > 1 ? ` (and ${findings.length - 1} more like it)` : ''),
    invoiceIds: [...new Set([largest, ...findings].flatMap(({ invoiceIds }) => invoiceIds))].slice(
      0,
      MAX_INVOICE_IDS,
    ),
    mrrAtStake: areAllAtStakeNow
      ? findings.reduce((sum, { mrrAtStake }) => sum + mrrAtStake, 0)
      : largest.mrrAtStake,
  };
}

function finding(
  kind: FindingKind,
  { currency }: Charge,
  mrrAtStake: number,
  lines: Invoice[],
  description: string,
): Finding {
  return {
    kind,
    description,
    invoiceIds: lines.map(({ id }) => id),
    currency,
    mrrAtStake: Math.abs(mrrAtStake),
  };
}

function duplicates(charges: Charge[], subscriptionCount: number, { ignored }: Seen): Finding[] {
  const reissued = [...ignored].flatMap(([line, reason]) => (reason === 'reissued' ? [line] : []));
  if (subscriptionCount < 2 && reissued.length === 0) return [];
  const likeness = (line: Invoice): string =>
    [line.start_date ?? line.date, line.end_date, line.amount_cents, line.currency, line.plan_id].join(' ');
  const twins = groupBy(reissued, likeness);
  return [...groupBy(charges, ({ line }) => likeness(line))].flatMap(([key, same]) => {
    const [first] = same;
    const lines = [...same.map(({ line }) => line), ...(twins.get(key) ?? [])];
    if (!first || lines.length < 2) return [];
    const effect = same.length > 1 ? 'Each of them counts' : 'MRR counts one, and cash all of them';
    const named = lines
      .slice(0, 3)
      .map(({ id }) => id)
      .join(', ');
    return finding(
      'duplicate',
      first,
      first.monthlyValue.round() * (lines.length - 1),
      lines,
      `${lines.length} lines (${named}) have the same plan, period and amount. ${effect}`,
    );
  });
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
function overlaps(
  terms: Witness['subscriptions'][number]['terms'],
  dayAt: (instant: number) => string,
): Finding[] {
  const findings: Finding[] = [];
  terms.forEach((term, index) => {
    const next = terms[index + 1];
    if (!next || next.at + SLACK_MS >= term.expiry.end || (term.cancellation?.at ?? Infinity) <= next.at)
      return;
    if ([...term.charges, ...next.charges].some(({ prorated }) => prorated)) return;
    for (const charge of term.charges) {
      const { line, planId, end } = charge;
      const later = next.charges.find(
        (other) => other.planId === planId && other.line.quantity === line.quantity,
      );
      if (!later || line.amount_cents <= 0 || end === Infinity || next.at + SLACK_MS >= end) continue;
      const description = `${later.line.id} starts on ${dayAt(next.at)}, while ${line.id} pays for the same plan until ${dayAt(end)}. The later replaces the earlier; if they are two subscriptions, give each an id`;
      findings.push(finding('overlap', charge, charge.monthlyValue.round(), [line, later.line], description));
    }
  });
  return findings;
}

function misfits(charges: Charge[], dayAt: (instant: number) => string): Finding[] {
  const findings: Finding[] = [];
  charges.forEach((charge, index) => {
    const { line, start, end, interval } = charge;
    if (line.type === 'contract' || line.period_amount_cents !== null) return;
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
    const byPlan = Math.round((line.amount_cents * 365.25 * DAY_MS) / 12 / wholeMs);
    const byPeriod = Math.round((line.amount_cents * 365.25 * DAY_MS) / 12 / lengthMs);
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
  const perUnit = ({ monthlyValue, line }: Charge): number =>
    monthlyValue.toNumber() / Math.max(1, line.quantity ?? 1);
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
