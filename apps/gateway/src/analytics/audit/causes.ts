// Walks one customer from an earlier basis to today's, a change at a time, and measures what each one does.
import { chunksOf } from '#domain/collections';
import { type PackedInvoice, unpackInvoice } from '#domain/events';
import { Corrections, type Movement } from '#domain/mrr';
import { linesAt, NO_HISTORY, customerStateOf } from '#platform/read-models';
import {
  type Correction,
  type CustomerRef,
  type Invoice,
  keyOf,
  MRR_RULE_NAMES,
  type MrrRules,
} from '#domain/records';
import { MonthEnds } from './month-ends';
import { hasOtherInterval, type StoredLedger } from '../engine/look-back/refold';
import type { Basis } from '../engine/look-back/basis';

export const CAUSES = [
  'late_invoice',
  'edited_invoice',
  'deleted_invoice',
  'invoices',
  'plan',
  'correction',
  'rule',
  'lapse',
  'rate',
  'other_customers',
  'upgrade',
] as const;

export interface Cause {
  cause: (typeof CAUSES)[number];
  description: string;
  invoice_id?: string;
  correction_id?: string;
}

export const UPGRADE: Cause = {
  cause: 'upgrade',
  description: 'An upgrade of Runrate corrected the rules for these lines. The records are as they were',
};

interface State extends Basis {
  /** By the customer's key, then the line's id. */
  lines: Map<string, Map<string, Invoice>>;
}

interface Step extends Cause {
  apply(state: State): void;
}

const CORRECTION_NAMES: Record<Correction['type'], string> = {
  merge: 'A merge',
  exclude_customer: "The customer's exclusion",
  exclude_invoice: "An invoice's exclusion",
  set_mrr: "A correction of a subscription's MRR",
};

/** Bounds the work for one customer, in lines folded. Past it, their changed lines are taken in groups. */
const BUDGET = 200_000;
const LEAST_GROUPS = 8;

export function guestsEver(customer: CustomerRef, bases: Basis[]): CustomerRef[] {
  return [
    ...new Map(
      bases
        .flatMap(({ corrections }) => corrections.guestsOf(customer))
        .map((guest) => [keyOf(guest), guest]),
    ).values(),
  ];
}

/** The causes add up to the customer's whole difference. Where two meet, the earlier in CAUSES takes what they share. */
export function causesOf(
  customer: CustomerRef,
  ledgers: ReadonlyMap<string, StoredLedger>,
  then: Basis,
  today: Basis,
  lastMonth: number,
): (Cause & { gained: MonthEnds })[] {
  const members = [customer, ...guestsEver(customer, [then, today])];
  const linesIn = ({ knownAt }: Basis) =>
    new Map(
      members.map((member) => [
        keyOf(member),
        byId(linesAt(ledgers.get(keyOf(member)) ?? NO_HISTORY, knownAt)),
      ]),
    );
  const [before, after] = [linesIn(then), linesIn(today)];
  const relevant = ({ corrections }: Basis): Correction[] =>
    members.flatMap((member) => corrections.of(member));
  const stored = JSON.parse(ledgers.get(keyOf(customer))?.movements ?? '[]') as Movement[];
  const steps = [
    ...lineSteps(before, after),
    ...planSteps(members, then, today),
    ...correctionSteps(relevant(then), relevant(today)),
    ...ruleSteps(then.settings, today.settings),
    lapseStep(stored),
  ];

  const movementsAfter = (count: number): Movement[] => {
    const state: State = {
      ...then,
      // A plan that is new since then must be there for the lines that are.
      plans: new Map(
        members.map(({ data_source }) => [
          data_source,
          new Map([...(today.plans.get(data_source) ?? []), ...(then.plans.get(data_source) ?? [])]),
        ]),
      ),
      corrections: new Corrections(relevant(then)),
      lines: new Map([...before].map(([key, lines]) => [key, new Map(lines)])),
    };
    for (const step of steps.slice(0, count)) step.apply(state);
    const folded = state.corrections.membersOf(customer, {
      linesOf: (member) => [...(state.lines.get(keyOf(member))?.values() ?? [])],
      plansOf: (sourceId) => state.plans.get(sourceId) ?? new Map(),
    });
    return customerStateOf(folded, state.settings, state.now).movements;
  };
  // By halves, so that a run of steps that change nothing, as renewals do, costs one fold.
  const search = (
    from: number,
    first: Movement[],
    to: number,
    last: Movement[],
  ): (Cause & { gained: MonthEnds })[] => {
    const gained = MonthEnds.between(first, last, lastMonth);
    if (gained.firstMonth === Infinity) return [];
    if (to - from === 1) return [{ ...(steps[from] as Step), gained }];
    const middle = (from + to) >> 1;
    const between = movementsAfter(middle);
    return [...search(from, first, middle, between), ...search(middle, between, to, last)];
  };
  return search(0, movementsAfter(0), steps.length, stored);
}

const byId = (lines: PackedInvoice[]): Map<string, Invoice> =>
  new Map(lines.map((line) => [line[0], unpackInvoice(line)]));

function lineSteps(before: State['lines'], after: State['lines']): Step[] {
  let size = 0;
  const changes = [...after].flatMap(([key, lines]) => {
    const earlier = before.get(key) ?? new Map<string, Invoice>();
    const all = [...new Map([...earlier, ...lines]).values()];
    size += all.length;
    return all.flatMap(({ id, date }) => {
      const [was, is] = [earlier.get(id), lines.get(id)];
      if (JSON.stringify(was) === JSON.stringify(is)) return [];
      const [cause, deed] = is
        ? was
          ? (['edited_invoice', 'was edited'] as const)
          : (['late_invoice', 'arrived late'] as const)
        : (['deleted_invoice', 'was deleted'] as const);
      const step: Step = {
        cause,
        invoice_id: id,
        description: `Invoice line ${id} of ${date.slice(0, 10)} ${deed}`,
        apply: (state) => void (is ? state.lines.get(key)?.set(id, is) : state.lines.get(key)?.delete(id)),
      };
      return [{ date, step }];
    });
  });
  const steps = changes
    .sort((a, b) => (a.date < b.date ? -1 : Number(a.date > b.date)))
    .map(({ step }) => step);
  const groupSize = Math.ceil(steps.length / Math.max(LEAST_GROUPS, Math.floor(BUDGET / size)));
  if (groupSize <= 1) return steps;
  return [...chunksOf(steps, groupSize)].map((group) => ({
    cause: 'invoices',
    description: `${group.length} invoice lines changed, from ${group[0]?.invoice_id} to ${group.at(-1)?.invoice_id} by date`,
    apply: (state) => group.forEach((step) => step.apply(state)),
  }));
}

function planSteps(members: CustomerRef[], then: Basis, today: Basis): Step[] {
  return [...new Set(members.map(({ data_source }) => data_source))].flatMap((sourceId) =>
    [...(today.plans.get(sourceId)?.values() ?? [])]
      .filter((plan) => hasOtherInterval(then.plans.get(sourceId)?.get(plan.id), plan))
      .map((plan): Step => ({
        cause: 'plan',
        description: `The interval of the plan ${plan.id} was changed to ${plan.billing_freq_count} × ${plan.billing_freq}`,
        apply: (state) => void state.plans.get(sourceId)?.set(plan.id, plan),
      })),
  );
}

function correctionSteps(before: Correction[], after: Correction[]): Step[] {
  const missingFrom = (some: Correction[]) => (correction: Correction) =>
    !some.some(({ id }) => id === correction.id);
  const stepOf = (correction: Correction, isMade: boolean): Step => ({
    cause: 'correction',
    correction_id: correction.id,
    description: `${CORRECTION_NAMES[correction.type]} was ${isMade ? 'made' : 'undone'}: ${correction.reason}`,
    apply: (state) => {
      const others = state.corrections.all.filter(({ id }) => id !== correction.id);
      state.corrections = new Corrections(isMade ? [...others, correction] : others);
    },
  });
  return [
    ...before.filter(missingFrom(after)).map((undone) => stepOf(undone, false)),
    ...after.filter(missingFrom(before)).map((made) => stepOf(made, true)),
  ];
}

function ruleSteps(before: MrrRules, after: MrrRules): Step[] {
  return MRR_RULE_NAMES.filter((name) => before[name] !== after[name]).map((name) => ({
    cause: 'rule',
    description: `${name} was changed from ${before[name]} to ${after[name]}`,
    apply: (state) => void (state.settings = { ...state.settings, [name]: after[name] }),
  }));
}

/** The clock's step comes last, and leads to the stored movements. A lapse is all that it can do to a past month. */
function lapseStep(stored: Movement[]): Step {
  const invoice_id = stored
    .flatMap(({ lines }) => lines)
    .findLast(({ cause }) => cause === 'lapse')?.invoiceId;
  return {
    cause: 'lapse',
    invoice_id,
    description: 'No renewal came within the grace, so the loss is dated back to the end of the paid period',
    apply: () => undefined,
  };
}
