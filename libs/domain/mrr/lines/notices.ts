// Rules 8 and 11: the cancellations and pauses that apply to an item.
import { compareText, countUpTo, firstAfter, getOrCreate, groupBy } from '#domain/collections';
import type { Invoice } from '#domain/records';
import type { Context } from '../context';
import { type Charge, isPaid } from './charge';
import { type Billed, type Target, targetsOf } from './notice-targets';

export interface Cancellation {
  at: number;
  line: Invoice;
  target: Target;
}

export interface Pause {
  at: number;
  /** Infinity while nothing says when it ends. */
  until: number;
  line: Invoice;
  target: Target;
}

type TargetOf = (notice: Invoice) => Target;

const scopeOf = (subscriptionId: string | null, target: Target): string =>
  JSON.stringify([subscriptionId, target]);
const byScope = <Notice extends { line: Invoice; target: Target }>(
  notices: Notice[],
): Map<string, Notice[]> => groupBy(notices, ({ line, target }) => scopeOf(line.subscription_id, target));
const keyOf = ({ itemId, planId }: Billed): string => (itemId === null ? planId : `${planId}\0${itemId}`);

/** The narrowest first. A notice that names no subscription is about all of them. */
function scopesOf(subscriptionId: string | null, billed: Billed): string[] {
  return [
    ...new Set(
      targetsOf(billed).flatMap((target) => [scopeOf(subscriptionId, target), scopeOf(null, target)]),
    ),
  ];
}

const inOrder = (a: Cancellation, b: Cancellation): number =>
  a.at - b.at || compareText(a.line.id, b.line.id);

/** Each entry ends what starts before its `at`. Under `churn_at: requested` it does so earlier than that. */
type Deadline = Cancellation & { cancellation: Cancellation };

export class Cancellations {
  private readonly deadlines: Map<string, Deadline[]>;
  private readonly applying = new Map<string | null, Map<string, Deadline[][]>>();

  constructor(lines: readonly Invoice[], targetOf: TargetOf, { zone, rules }: Context) {
    const deadlines = lines.map((line): Deadline => {
      const effective = zone.instantOf(line.start_date ?? line.date);
      const at = rules.churn_at === 'requested' ? zone.instantOf(line.date) : effective;
      const target = targetOf(line);
      return { at: Math.max(at, effective), line, target, cancellation: { at, line, target } };
    });
    this.deadlines = byScope(deadlines.sort(inOrder));
    for (const list of this.deadlines.values()) {
      list.reduceRight((later, deadline) => {
        if (later.cancellation.at < deadline.cancellation.at) deadline.cancellation = later.cancellation;
        return deadline;
      });
    }
  }

  /** The first that ends what starts at this instant. */
  after(instant: number, subscriptionId: string | null, billed: Billed): Cancellation | undefined {
    if (this.deadlines.size === 0) return undefined;
    const ofSubscription = getOrCreate(this.applying, subscriptionId, () => new Map<string, Deadline[][]>());
    const lists = getOrCreate(ofSubscription, keyOf(billed), () =>
      scopesOf(subscriptionId, billed).map((scope) => this.deadlines.get(scope) ?? []),
    );
    let first: Cancellation | undefined;
    for (const list of lists) {
      const found = firstAfter(list, instant)?.cancellation;
      if (found && found.at < (first?.at ?? Infinity)) first = found;
    }
    return first;
  }
}

export class Pauses {
  private readonly pauses: Map<string, Pause[]>;

  constructor(lines: readonly Invoice[], targetOf: TargetOf, { zone, ignore }: Context) {
    const pauses = lines.flatMap((line): Pause[] => {
      const at = zone.instantOf(line.start_date ?? line.date);
      const isLastSecond = line.end_date?.includes('T23:59:59');
      const end = line.end_date === null ? Infinity : zone.instantOf(line.end_date);
      if (end > at)
        return [
          { at, until: isLastSecond ? Math.floor(end / 1000 + 1) * 1000 : end, line, target: targetOf(line) },
        ];
      ignore(line, 'no_period');
      return [];
    });
    this.pauses = byScope(pauses.sort(inOrder));
  }

  /** For each item of a subscription with these charges: its pauses in order, with no overlaps. */
  of(subscriptionId: string | null, charges: readonly Charge[]): (billed: Billed) => readonly Pause[] {
    if (this.pauses.size === 0) return () => NO_PAUSES;
    const known = new Map<string, Pause[]>();
    const byTarget = groupBy(
      charges.flatMap((charge) => targetsOf(charge).map((target) => ({ target, charge }))),
      ({ target }) => target,
    );
    const resumptions = new Map<Target, Resumptions>();
    const resumed = (pause: Pause): Pause => {
      const { paid, billed } = getOrCreate(resumptions, pause.target, () =>
        resumptionsBy((byTarget.get(pause.target) ?? []).map(({ charge }) => charge)),
      );
      // An open invoice may be the billing system's doing, so it does not overrule a planned end.
      const resumption = firstAfter<{ at: number }>(pause.until === Infinity ? billed : paid, pause.at);
      return { ...pause, until: Math.min(pause.until, resumption?.at ?? Infinity) };
    };
    return (billed) =>
      getOrCreate(known, keyOf(billed), () =>
        joined(
          scopesOf(subscriptionId, billed)
            .flatMap((scope) => near(this.pauses.get(scope) ?? [], charges))
            .map(resumed)
            .sort(inOrder),
        ),
      );
  }
}

/** A subscription that is not renewed meets only so many pauses after its last period. */
export const MAX_PAUSES_AFTER = 32;

function near(pauses: readonly Pause[], charges: readonly Charge[]): Pause[] {
  const lastEnd = charges.reduce((latest, { end }) => Math.max(latest, end), -Infinity);
  const first = Math.max(0, countUpTo(pauses, charges[0]?.start ?? Infinity) - 1);
  return pauses.slice(first, countUpTo(pauses, lastEnd) + MAX_PAUSES_AFTER);
}

const NO_PAUSES: readonly Pause[] = [];

type Resumptions = Record<'paid' | 'billed', { at: number }[]>;

function resumptionsBy(charges: readonly Charge[]): Resumptions {
  const startsOf = (some: Charge[]) => some.map(({ start }) => ({ at: start }));
  return {
    paid: startsOf(charges.filter(isPaid)),
    billed: startsOf(charges.filter((charge) => charge.price + charge.discount > 0)),
  };
}

function joined(pauses: Pause[]): Pause[] {
  const apart: Pause[] = [];
  for (const pause of pauses) {
    const last = apart.at(-1);
    if (last && pause.at <= last.until) last.until = Math.max(last.until, pause.until);
    else apart.push(pause);
  }
  return apart;
}
