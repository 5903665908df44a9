import { getOrCreate } from '#domain/collections';
import type { Movement, MovementLine } from '#domain/mrr';
import type { CachedLedger, LedgerKey, Reducer } from './ledger-cache';

export interface CachedMovements extends CachedLedger {
  sourceId: string;
  id: string;
  name: string | null;
  /** Their lines name no invoice, and only tell a customer's subscriptions apart. */
  movements: Movement[];
  scheduled: Movement[];
}

interface Row {
  name: string | null;
  movements: string;
  scheduled: string | null;
}

const MAX_SHARED = 50_000;
const BYTES = { customer: 250, movement: 110, line: 150 };
const NONE: Movement[] = [];

/** Most movements are the same few changes of price, so they share their lines, and a report cuts each only once. */
export class MovementReducer implements Reducer<Row, CachedMovements> {
  readonly columns = 'name, movements, scheduled';
  private readonly sharedLines = new Map<string, MovementLine[]>();
  private readonly sharedTexts = new Map<string, string>();

  fits(): boolean {
    return true;
  }

  reduce({ movements, scheduled, ...customer }: Row & LedgerKey): CachedMovements {
    return this.reduceFold(
      customer,
      JSON.parse(movements) as Movement[],
      JSON.parse(scheduled ?? '[]') as Movement[],
    );
  }

  reduceFold(
    { source_id, customer_id: id, name }: LedgerKey & Pick<Row, 'name'>,
    movements: Movement[],
    scheduled: Movement[],
  ): CachedMovements {
    const sourceId = this.shared(source_id);
    const subscriptions = new Map<string | null, string>();
    let bytes = BYTES.customer + BYTES.movement * (movements.length + scheduled.length);
    const reduced = (movement: Movement): Movement => {
      const own = movement.lines.map(
        ({ subscriptionId, planId, mrr, mrrAfter, quantity, quantityAfter, terms, termsBefore, cause }) => ({
          subscriptionId: getOrCreate(subscriptions, subscriptionId, () => String(subscriptions.size)),
          planId,
          mrr,
          mrrAfter,
          quantity,
          quantityAfter,
          terms,
          termsBefore,
          cause,
          invoiceId: '',
        }),
      );
      const key = sourceId + movement.currency + JSON.stringify(own.map(Object.values));
      const lines = this.sharedLines.get(key);
      if (!lines && this.sharedLines.size < MAX_SHARED) this.sharedLines.set(key, own);
      if (!lines) bytes += BYTES.line * own.length;
      return {
        day: movement.day,
        currency: this.shared(movement.currency),
        type: movement.type && this.shared(movement.type),
        subtype: movement.subtype && this.shared(movement.subtype),
        // An earlier version stored none.
        subtypeDetail: movement.subtypeDetail ? this.shared(movement.subtypeDetail) : null,
        knownDay: movement.knownDay,
        isAhead: movement.isAhead,
        mrrChange: movement.mrrChange,
        mrrAfter: movement.mrrAfter,
        quantityChange: movement.quantityChange,
        customerCountChange: movement.customerCountChange,
        holds: movement.holds,
        lines: lines ?? own,
      };
    };
    const ledger = {
      sourceId,
      id,
      name,
      movements: movements.map(reduced),
      scheduled: scheduled.length === 0 ? NONE : scheduled.map(reduced),
    };
    return { ...ledger, bytes };
  }

  private shared<Text extends string>(text: Text): Text {
    return getOrCreate(this.sharedTexts, text, () => text) as Text;
  }
}
