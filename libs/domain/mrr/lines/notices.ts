// Rules 8 and 11: the cancellations and pauses that apply to an item.
import { compareText, countUpTo, firstAfter, getOrCreate, groupBy } from '#domain/collections';
import type { Invoice } from '#domain/records';
import type { Context } from '../context';
import { type Charge, isPaid } from './charge';

export interface Cancellation {
  at: number;
  line: Invoice;
}

export interface Pause {
  at: number;
  /** Infinity while nothing says when it ends. */
  until: number;
  line: Invoice;
}

const scopeOf = (subscriptionId: string | null, itemId: string | null): string =>
  JSON.stringify([subscriptionId, itemId]);
const byScope = <Notice extends { line: Invoice }>(notices: Notice[]): Map<string, Notice[]> =>
  groupBy(notices, ({ line }) => scopeOf(line.subscription_id, line.item_id));

/** The narrowest first. A notice that names no subscription is about all of them. */
function scopesOf(subscriptionId: string | null, itemId: string | null): string[] {
  const scopes = [
    scopeOf(subscriptionId, itemId),
    scopeOf(null, itemId),
    scopeOf(subscriptionId, null),
    scopeOf(null, null),
  ];
  return [...new Set(scopes)];
}

const inOrder = (a: Cancellation, b: Cancellation): number =>
  a.at - b.at || compareText(a.line.id, b.line.id);

/** Each entry ends what starts before its `at`. Under `churn_at: requested` it does so earlier than that. */
type Deadline = Cancellation & { cancellation: Cancellation };

export class Cancellations {
  private readonly deadlines: Map<string, Deadline[]>;
  private readonly applying = new Map<string | null, Map<string | null, Deadline[][]>>();

  constructor(lines: readonly Invoice[], { zone, rules }: Context) {
    const deadlines = lines.map((line): Deadline => {
      const effective = zone.instantOf(line.start_date ?? line.date);
      const at = rules.churn_at === 'requested' ? zone.instantOf(line.date) : effective;
      return { at: Math.max(at, effective), line, cancellation: { at, line } };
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
  after(instant: number, subscriptionId: string | null, itemId: string | null): Cancellation | undefined {
    if (this.deadlines.size === 0) return undefined;
    const ofSubscription = getOrCreate(
      this.applying,
      subscriptionId,
      () => new Map<string | null, Deadline[][]>(),
    );
    const lists = getOrCreate(ofSubscription, itemId, () =>
      scopesOf(subscriptionId, itemId).map((scope) => this.deadlines.get(scope) ?? []),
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

  constructor(lines: readonly Invoice[], { zone, ignore }: Context) {
    const pauses = lines.flatMap((line): Pause[] => {
      const at = zone.instantOf(line.start_date ?? line.date);
      const isLastSecond = line.end_date?.includes('T23:59:59');
      const end = line.end_date === null ? Infinity : zone.instantOf(line.end_date);
      if (end > at) return [{ at, until: isLastSecond ? Math.floor(end / 1000 + 1) * 1000 : end, line }];
      ignore(line, 'no_period');
      return [];
    });
    this.pauses = byScope(pauses.sort(inOrder));
  }

  /** For each item id of a subscription with these charges: its pauses in order, with no overlaps. */
  of(subscriptionId: string | null, charges: readonly Charge[]): (itemId: string | null) => readonly Pause[] {
    if (this.pauses.size === 0) return () => NO_PAUSES;
    const known = new Map<string | null, Pause[]>();
    const byItem = groupBy(charges, ({ itemId }) => itemId);
    const resumptions = new Map<string | null, Resumptions>();
    const resumed = (pause: Pause): Pause => {
      const { item_id } = pause.line;
      const { paid, billed } = getOrCreate(resumptions, item_id, () =>
        resumptionsBy(item_id === null ? charges : (byItem.get(item_id) ?? [])),
      );
      // An open invoice may be the billing system's doing, so it does not overrule a planned end.
      const resumption = firstAfter<{ at: number }>(pause.until === Infinity ? billed : paid, pause.at);
      return { ...pause, until: Math.min(pause.until, resumption?.at ?? Infinity) };
    };
    return (itemId) =>
      getOrCreate(known, itemId, () =>
        joined(
          scopesOf(subscriptionId, itemId)
            .flatMap((scope) => near(this.pauses.get(scope) ?? [], charges))
            .map(resumed)
            .sort(inOrder),
        ),
      );
  }
}

/** A subscription that is not renewed meets only so many pauses after its last period. */
const MAX_PAUSES_AFTER = 32;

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
