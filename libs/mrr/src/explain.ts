// Puts into words what the fold has witnessed. It works out no figure of its own.
import { formatDay, Zone } from '#libs/calendar';
import { lastUpTo } from '#libs/collections';
import { spellMoney } from '#libs/money';
import type { Invoice, MrrRules } from '#libs/records';
import type { Charge } from './charge';
import type { Member } from './corrections';
import { foldMembers, type Levelled, type Witness } from './fold';
import { endOf, type Level } from './levels';
import type { Movement, MovementLine } from './movements';
import type { Reduction } from './terms';
import { chargesAt, newWitness } from './witness';
import { arithmeticOf, IGNORED, outcomeOf, ruleOf, RULES } from './wording';

export { RULES };

export interface Reasoning {
  rule: string;
  /** The invoice lines behind it. */
  invoices: Invoice[];
  explanation: string;
  correctionId: string | null;
}

export interface Explanation {
  movements: { movement: Movement; outcome: string; lines: (Reasoning & { line: MovementLine })[] }[];
  ignored: { line: Invoice; rule: string; reason: string }[];
  /** Lines that count and have moved nothing: renewals, mostly. */
  steady: { line: Invoice; rule: string; reason: string }[];
}

export function explainMembers(members: readonly Member[], rules: MrrRules, now: number): Explanation {
  const witness = newWitness();
  const { movements } = foldMembers(members, rules, now, witness);
  const teller = new Teller(witness, rules, now);
  const explained = movements
    .filter(({ type }) => type !== null)
    .map((movement) => ({
      movement,
      outcome: outcomeOf(movement),
      lines: movement.lines
        .filter(({ mrr }) => mrr !== 0)
        .map((line) => ({ line, ...teller.reasonFor(line) })),
    }));
  const cited = new Set(explained.flatMap(({ lines }) => lines.flatMap(({ invoices }) => invoices)));
  const explanation: Explanation = { movements: explained, ignored: [], steady: [] };
  for (const line of members.flatMap(({ lines }) => lines)) {
    const reason = witness.ignored.get(line);
    if (reason)
      explanation.ignored.push({ line, rule: IGNORED[reason][0], reason: IGNORED[reason][1](line) });
    else if (!cited.has(line)) {
      const { counts, ...why } = teller.standingOf(line);
      explanation[counts ? 'steady' : 'ignored'].push({ line, ...why });
    }
  }
  return explanation;
}

class Teller {
  private readonly zone: Zone;
  private readonly byLevels = new Map<readonly Level[], Levelled>();
  private readonly charges = new Map<Invoice, Charge>();
  private readonly effectiveCancellations = new Set<Invoice>();

  constructor(
    private readonly witness: Witness,
    private readonly rules: MrrRules,
    private readonly now: number,
  ) {
    this.zone = Zone.named(rules.timezone);
    for (const subscription of witness.subscriptions) {
      this.byLevels.set(subscription.levels, subscription);
      for (const term of subscription.terms) {
        for (const charge of term.charges) {
          this.charges.set(charge.line, charge);
          if (term.cancellation && endOf(charge, term, now).at === term.cancellation.at)
            this.effectiveCancellations.add(term.cancellation.line);
        }
      }
    }
  }

  reasonFor(line: MovementLine): Reasoning {
    const origin = this.witness.origins.get(line);
    const terms = origin && this.byLevels.get(origin.levels)?.terms;
    if (!origin || !terms) throw new Error('The fold has not witnessed one of its own movements');
    const { level, before } = origin;
    const onPlan = (at: number): Charge[] =>
      chargesAt(terms, at, this.now).filter(({ planId }) => planId === line.planId);
    const running = onPlan(level.at);
    // Of a plan that has stopped, its last lines rather than those that set its level long ago.
    const ended =
      running.length > 0
        ? []
        : ([level.at - 1, before?.at ?? level.at].map(onPlan).find((some) => some.length > 0) ?? []);
    const refunds = this.refundsOn(running, lastUpTo(terms, level.at)?.reductions ?? [], level.at);
    const sentences = [
      this.openingFor(level, before, ended),
      ...running.map((charge) => `Invoice ${charge.line.id}: ${arithmeticOf(charge)}.`),
      ...refunds.map(
        ({ refund, charge, share }) =>
          `Refund ${refund.id} of ${spellMoney(Math.abs(refund.amount_cents), charge.currency)} takes off its share, ${spellMoney(charge.monthlyValue.times(share).round(), charge.currency)} a month, until the next line.`,
      ),
    ];
    const currency =
      (running[0] ?? ended[0])?.currency ??
      level.holdings[0]?.currency ??
      before?.holdings[0]?.currency ??
      'usd';
    const [from, to] = [line.mrrAfter - line.mrr, line.mrrAfter].map((amount) =>
      spellMoney(amount, level.override?.currency ?? currency),
    );
    return {
      rule: this.ruleFor(level, running),
      invoices: [
        ...new Set([
          ...[...running, ...ended].map((charge) => charge.line),
          ...refunds.map(({ refund }) => refund),
          level.line,
        ]),
      ],
      explanation: [...sentences.filter(Boolean), `So ${line.planId} goes from ${from} to ${to}.`].join(' '),
      correctionId:
        (level.override ?? (level.cause === 'correction' ? before?.override : undefined))?.id ?? null,
    };
  }

  /** For a line that no movement cites. */
  standingOf(line: Invoice): { counts: boolean; rule: string; reason: string } {
    const charge = this.charges.get(line);
    if (charge && charge.start > this.now)
      return {
        counts: false,
        rule: RULES.period,
        reason: `It does not start until ${this.dayAt(charge.start)}.`,
      };
    if (charge)
      return {
        counts: true,
        rule: ruleOf(charge),
        reason: `It leaves the day's MRR as it was: ${arithmeticOf(charge)}.`,
      };
    if (line.type === 'refund')
      return { counts: true, rule: RULES.refund, reason: 'It has moved no MRR so far.' };
    const reason = this.effectiveCancellations.has(line)
      ? 'It has moved no MRR so far.'
      : 'Nothing that it could end is running at its time.';
    return { counts: this.effectiveCancellations.has(line), rule: RULES.cancellation, reason };
  }

  private refundsOn(running: Charge[], reductions: readonly Reduction[], at: number): Reduction[] {
    const lastStart = running.reduce((latest, { start }) => Math.max(latest, start), -Infinity);
    return reductions.filter(
      (reduction) => running.includes(reduction.charge) && reduction.at >= lastStart && reduction.at <= at,
    );
  }

  private ruleFor({ cause, line }: Level, running: Charge[]): string {
    const { lapse, cancellation, refund, contract, correction, proration, subscriptions } = RULES;
    const own = running.find((charge) => charge.line === line) ?? running.at(-1);
    const invoice = own ? ruleOf(own) : subscriptions;
    return {
      invoice,
      proration,
      refund,
      cancellation,
      lapse,
      contract_end: contract,
      handover: correction,
      correction,
    }[cause];
  }

  private openingFor(
    { cause, line, at, override }: Level,
    before: Level | undefined,
    ended: Charge[],
  ): string {
    const day = this.dayAt(at);
    if (override)
      return `A correction sets the subscription to ${spellMoney(override.mrr, override.currency)} a month from ${override.from}, whatever its lines say.`;
    switch (cause) {
      case 'lapse':
        return `Invoice ${line.id} paid until ${day}, and no renewal came within the grace of ${this.rules.grace_days} days.`;
      case 'cancellation':
        return `Cancellation ${line.id} ends the subscription on ${day}.`;
      case 'contract_end':
        return `Contract ${line.id} ends on ${day}.`;
      case 'handover':
        return `The subscription of a customer who was merged with this one takes over on ${day}.`;
      case 'correction':
        return before?.override ? `The correction of the subscription's MRR ends on ${day}.` : '';
      default:
        if (ended.length > 0)
          return `Invoice ${line.id} replaces ${ended.map((charge) => charge.line.id).join(' and ')}.`;
        return before?.holdings.some(({ terms }) => terms?.refunded) && cause !== 'refund'
          ? 'An earlier refund stops lowering it.'
          : '';
    }
  }

  private dayAt(instant: number): string {
    return formatDay(this.zone.dayAt(instant));
  }
}
