// Where one line allows two readings, and the fold took one.
import { spellMoney } from '#domain/money';
import { arithmeticOf, type Charge, endOf, type Term, timeOf } from '#domain/mrr';
import type { Invoice } from '#domain/records';
import { type Finding, finding, type FindingKind } from './findings';
import type { Folded } from './folded';

const GUESSES: Record<NonNullable<Charge['guess']>, [FindingKind, (ids: string) => string]> = {
  twin: ['duplicate', (id) => `${id} is the same proration as another. Each of them counts`],
  adds: [
    'overlap',
    (id) => `${id} bills the rest of a running period on the same plan. It is taken to add to it`,
  ],
  replaces: [
    'overlap',
    (id) =>
      `${id} bills the rest of a running period on the same plan, at a higher price. It is taken to replace it`,
  ],
  net_credit: [
    'unmatched_credit',
    (id) =>
      `${id} credits a plan that was not running, and is renewed next. It is taken as the difference for a move to it`,
  ],
  after_cancellation: [
    'cancellation',
    (id) =>
      `${id} starts on the day of a cancellation. The cancellation is taken to end only the period before it`,
  ],
  paid_ahead: [
    'cancellation',
    (id) => `${id} was paid before a cancellation, and starts after it. Nothing paid it back, so it counts`,
  ],
  beside_notice: [
    'cancellation',
    (id) =>
      `A cancellation or a pause names the plan of a smaller item than ${id}. It is taken to be about that item alone`,
  ],
};

const rateOf = (line: Invoice, { monthlyValue, amount }: Charge): number =>
  amount === 0 ? 0 : (monthlyValue.toNumber() * Math.abs(line.amount_cents)) / Math.abs(amount);

export function guessesAboutLines(folded: Folded): Finding[] {
  return [
    ...folded.terms.flatMap((term) => [
      ...term.charges.flatMap((charge) => [...marked(charge), ...unconfirmed(charge, term, folded)]),
      ...wholeRefund(term, folded),
    ]),
    ...leftOut(folded),
    ...openDiscounts(folded),
  ];
}

function marked(charge: Charge): Finding[] {
  if (!charge.guess) return [];
  const [kind, describe] = GUESSES[charge.guess];
  const ids = charge.lines.map(({ id }) => id).join(' and ');
  return [finding(kind, charge, charge.monthlyValue.round(), charge.lines, describe(ids))];
}

/** Its value rests on how its part of a period is measured, or on cents that the invoice has rounded away. */
function unconfirmed(charge: Charge, term: Term, { now }: Folded): Finding[] {
  const { error, evidence, measures, measure, monthlyValue, price, currency, line } = charge;
  if (error === 0 || (evidence && evidence !== 'round_price') || endOf(term, now).at <= charge.start)
    return [];
  const other = measures.slice(0, 2).find((one) => one !== measure);
  const gap = other && !evidence ? Math.abs(other.factor.toNumber() * price - monthlyValue.toNumber()) : 0;
  const stake = Math.max(gap, measure.part ? error / 2 : 0);
  if (stake < (evidence ? 1 : 0.5)) return [];
  const otherwise =
    other && gap >= 1
      ? `Taken as ${timeOf(other).replace(/^for /, '')}, it would be ${spellMoney(Math.round(other.factor.toNumber() * price), currency)}`
      : 'Scaling magnifies the rounding of its amount';
  return [
    finding(
      'part_period',
      charge,
      Math.max(1, stake),
      [line],
      `${line.id}: ${arithmeticOf(charge)}, and no whole period confirms that. ${otherwise}`,
    ),
  ];
}

function wholeRefund(term: Term, { now, dayAt }: Folded): Finding[] {
  const { returned, opening, cancellation, waitEnd } = term;
  if (!returned || (cancellation && cancellation.at <= waitEnd) || now >= waitEnd || returned.at > now)
    return [];
  const description = `${returned.line.id} returns all of ${opening.line.id}, and nothing says that the customer has left. It is taken as the end, on ${dayAt(returned.at)}, unless the next period is billed on time`;
  return [
    finding('refund', opening, opening.monthlyValue.round(), [opening.line, returned.line], description),
  ];
}

function leftOut(folded: Folded): Finding[] {
  const { now } = folded;
  const isOpen = ({ next, cancellation, returned, waitEnd, end }: Term): boolean =>
    !next && !returned && now < waitEnd && (cancellation?.at ?? Infinity) >= end;
  const each = (
    reason: Parameters<Folded['leftOut']>[0],
    find: (line: Invoice, charge: Charge, term: Term, value: number) => [FindingKind, number, string] | false,
  ): Finding[] =>
    folded.leftOut(reason).flatMap(({ line, charge, term, value = 0 }) => {
      const found = charge && term && find(line, charge, term, value);
      return found ? finding(found[0], charge, found[1], [charge.line, line], found[2]) : [];
    });
  return [
    ...each('reissued', (line, kept, _, stake) => {
      const isOtherQuantity = Math.abs(line.quantity ?? 1) !== kept.quantity;
      const isDoubtful = line.status !== 'failed' && (isOtherQuantity || !folded.isSettledCopy(line, kept));
      const differ = isOtherQuantity ? 'quantities' : 'amounts';
      return (
        isDoubtful && [
          'reissue',
          stake,
          `${line.id} and ${kept.line.id} are for one plan and start, but their ${differ} differ. ${kept.line.id} is taken as a reissue, so it alone counts`,
        ]
      );
    }),
    ...each(
      'partial_refund',
      (line, charge, term) =>
        isOpen(term) && [
          'refund',
          rateOf(line, charge),
          `${line.id} returns a part of ${charge.line.id}, which is still running. It is taken as goodwill, so MRR stays`,
        ],
    ),
    ...each(
      'refund_too_large',
      (line, charge, term) =>
        isOpen(term) && [
          'refund',
          charge.monthlyValue.round(),
          `${line.id} returns more than ${charge.line.id} charged. It is taken to be for something else, so MRR stays`,
        ],
    ),
    ...each('nothing_to_credit', (line, charge, _, own) => [
      'unmatched_credit',
      Math.min(-own, charge.monthlyValue.round()),
      `${line.id} credits ${line.plan_id}, on which nothing was running. It is left out, and not taken off ${charge.line.id} (${charge.planId})`,
    ]),
    ...each(
      'service_credit',
      (line, charge, term, own) =>
        isOpen(term) && [
          'unmatched_credit',
          Math.min(-own, charge.monthlyValue.round()),
          `${line.id} credits some days of ${charge.line.id}, and not the rest of its period. It is taken as goodwill, so MRR stays`,
        ],
    ),
    ...each(
      'within_contract',
      (line, contract, _, own) =>
        (line.plan_id !== contract.planId || line.subscription_id !== contract.line.subscription_id) &&
        line.amount_cents > 0 && [
          'contract_invoice',
          own,
          `${line.id} (${line.plan_id}) falls within the contract ${contract.line.id} (${contract.planId}). It is taken as billing for that, and adds no MRR`,
        ],
    ),
  ];
}

/** Under `temporary_discounts: ignore`, one that does not say how long it lasts is subtracted. */
function openDiscounts({ rules, running }: Folded): Finding[] {
  if (rules.temporary_discounts !== 'ignore') return [];
  return running.flatMap(({ term: { opening } }) =>
    opening.discount > 0 && opening.line.discount_duration === null
      ? finding(
          'discount_duration',
          opening,
          opening.discount * opening.measure.factor.toNumber(),
          [opening.line],
          `${opening.line.id} does not say how long its discount lasts. It is taken to last, and so lowers MRR`,
        )
      : [],
  );
}
