import type { Day } from '#domain/calendar';
import { getOrCreate } from '#domain/collections';
import type { Converter } from '#domain/fx';
import type { Movement, MovementLine, Conditions } from '#domain/mrr';

/** What a filter or a breakdown can ask of an invoice line, or of the MRR that it gives. */
export interface LineTraits extends Conditions {
  planId: string | null;
  currency: string;
}

/** A movement, or the part of it that falls under one key. Its `mrrAfter` is that key's level. */
export interface Flow extends Movement {
  /** `mrrChange` in the report's currency, at its day's rate. */
  value: number;
  /** The whole movement. */
  of: Movement;
}

/** Null leaves the line or the movement out. Without a function, everything passes under the empty key. */
export interface Slicer {
  keyOfLine?: (line: LineTraits) => string | null;
  /** True if a line's key depends on more than its currency. */
  readsLines?: boolean;
  keyOfMovement?: (movement: Movement, key: string) => string | null;
  /** Pieces already cut, by a movement's lines. For movements that share those, and are of one currency if they do. */
  known?: Map<readonly MovementLine[], Piece[]>;
}

export const UNSLICED: Slicer = {};

export interface Piece extends Pick<Movement, 'mrrChange' | 'quantityChange' | 'holds' | 'lines'> {
  key: string;
}

/**
 * Shares one customer's movements out among keys. A currency with no rate is left out. The parts of a movement
 * add up to it exactly, converted or not.
 */
export function sliceMovements(
  movements: readonly Movement[],
  money: Converter,
  today: Day,
  slicer: Slicer,
): Map<string, Flow[]> {
  const flows = new Map<string, Flow[]>();
  let shared = 0;
  let sharedValue = 0;
  const add = (movement: Movement, piece: Omit<Piece, 'key'>, lineKey: string): void => {
    const { day, currency } = movement;
    const { mrrChange, quantityChange, holds } = piece;
    if ((mrrChange === 0 && quantityChange === 0 && !holds) || !money.knows(currency)) return;
    const total = money.convert((shared += mrrChange), currency, Math.min(day, today));
    const type = typeOf(mrrChange, movement);
    // Spelled out, since a spread is many times slower.
    const flow: Flow = {
      day,
      currency,
      type,
      subtype: type === movement.type ? movement.subtype : subtypeOf(type, movement),
      subtypeDetail:
        type === null ? null : (movement.subtypeDetail ?? (movement.type === null ? 'plan' : null)),
      knownDay: movement.knownDay,
      isAhead: movement.isAhead,
      mrrChange,
      mrrAfter: mrrChange,
      quantityChange,
      customerCountChange: movement.customerCountChange,
      holds,
      lines: piece.lines,
      value: total - sharedValue,
      of: movement,
    };
    sharedValue = total;
    const key = slicer.keyOfMovement ? slicer.keyOfMovement(flow, lineKey) : lineKey;
    if (key === null) return;
    const earlier = flows.get(key);
    if (!earlier) return void flows.set(key, [flow]);
    flow.mrrAfter += levelIn(earlier, currency);
    earlier.push(flow);
  };
  for (const movement of movements) {
    shared = sharedValue = 0;
    if (slicer.readsLines && movement.lines.length > 0) {
      let pieces = slicer.known?.get(movement.lines);
      if (!pieces) slicer.known?.set(movement.lines, (pieces = piecesOf(movement, slicer)));
      for (const piece of pieces ?? piecesOf(movement, slicer)) add(movement, piece, piece.key);
    } else {
      const key = slicer.keyOfLine ? slicer.keyOfLine({ planId: null, currency: movement.currency }) : '';
      if (key !== null) add(movement, movement, key);
    }
  }
  return flows;
}

function levelIn(flows: readonly Flow[], currency: string): number {
  for (let index = flows.length - 1; index >= 0; index--) {
    const flow = flows[index];
    if (flow?.currency === currency) return flow.mrrAfter;
  }
  return 0;
}

/** A move between plans is contraction on one and expansion on the other: the customer has not left. */
function typeOf(mrrChange: number, { type }: Movement): Movement['type'] {
  if (type === 'new' || type === 'reactivation' || type === 'churn') return type;
  return mrrChange > 0 ? 'expansion' : mrrChange < 0 ? 'contraction' : null;
}

const DIRECTED: readonly Movement['subtype'][] = ['upgrade', 'downgrade', 'paused', 'resumed'];

/** For a part that goes another way than its movement: the plan that an upgrade leaves sees a downgrade. */
function subtypeOf(type: Movement['type'], { subtype }: Movement): Movement['subtype'] {
  if (type === null) return null;
  if (subtype !== null && !DIRECTED.includes(subtype)) return subtype;
  return type === 'expansion' ? 'upgrade' : 'downgrade';
}

function piecesOf({ currency, lines }: Movement, { keyOfLine = () => '' }: Slicer): Piece[] {
  const pieces = new Map<string, Piece>();
  const add = (
    line: MovementLine,
    terms: Conditions | undefined,
    mrr: number,
    quantity: number,
    side: 1 | -1,
  ): void => {
    const key = mrr === 0 && !terms?.held ? null : keyOfLine({ ...terms, planId: line.planId, currency });
    if (key === null) return;
    const piece = getOrCreate(pieces, key, (): Piece => ({
      key,
      mrrChange: 0,
      quantityChange: 0,
      lines: [],
    }));
    piece.mrrChange += mrr;
    piece.quantityChange += quantity;
    if (terms?.held) piece.holds = (piece.holds ?? 0) + side;
    const same = piece.lines.at(-1);
    if (
      same?.subscriptionId === line.subscriptionId &&
      same.planId === line.planId &&
      same.invoiceId === line.invoiceId &&
      side > 0
    ) {
      piece.lines[piece.lines.length - 1] = line;
    } else
      piece.lines.push({
        ...line,
        mrr,
        quantity,
        mrrAfter: Math.max(mrr, 0),
        quantityAfter: Math.max(quantity, 0),
      });
  };
  // The old level leaves under its old terms and the new one arrives under its own; mostly that is one key.
  for (const line of lines) {
    add(line, line.termsBefore, line.mrr - line.mrrAfter, line.quantity - line.quantityAfter, -1);
    add(line, line.terms, line.mrrAfter, line.quantityAfter, 1);
  }
  return [...pieces.values()];
}

/** The same movements, dated by when they became known. One that is still ahead is known today at the latest. */
export function committedMovements(movements: readonly Movement[], today: Day): Movement[] {
  // A cancellation cannot take away what a later upgrade of the same subscription is yet to add.
  const lastChangeOf = new Map<string | null, Day>();
  return movements
    .map((movement) => {
      const subscriptions = movement.lines.map(({ subscriptionId }) => subscriptionId);
      const known = Math.min(movement.knownDay ?? movement.day, today);
      const day = subscriptions.reduce(
        (latest, id) => Math.max(latest, lastChangeOf.get(id) ?? latest),
        known,
      );
      for (const id of subscriptions) lastChangeOf.set(id, day);
      return { ...movement, day };
    })
    .sort((a, b) => a.day - b.day);
}
