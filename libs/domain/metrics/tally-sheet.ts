import type { Periods } from '#domain/calendar';
import type { Converter } from '#domain/fx';
import { exactAmount } from '#domain/money';
import { type Movement, Presence } from '#domain/mrr';
import { emptyTally, type Tallies, type Tally, TALLY_FIELDS } from './tally';

/** `value` is the change in the report's currency, where that is another. */
export type TalliedMovement = Pick<
  Movement,
  'day' | 'currency' | 'type' | 'mrrChange' | 'mrrAfter' | 'quantityChange' | 'holds'
> & { value?: number };

type Field = (typeof TALLY_FIELDS)[number];

const place = (field: Field): number => TALLY_FIELDS.indexOf(field);
const [EXPANDED, CONTRACTED] = [place('expansion_customers'), place('contraction_customers')];
const [CUSTOMERS, QUANTITY] = [place('customers_diff'), place('quantity_diff')];
const [LOST, NET_CHANGE, GROSS_LOSS] = [
  place('opening_customers_lost'),
  place('opening_net_change'),
  place('opening_gross_loss'),
];
/** Each type's count of customers lies this far after its amount. */
const TO_COUNT = place('new_customers') - place('new');

/** One period's sums. They are plain numbers for speed, and spill into BigInts before they could lose a digit. */
class Sums {
  private readonly small = new Float64Array(TALLY_FIELDS.length);
  private spilled: Tally | undefined;

  add(field: number, amount: number): void {
    const before = this.small[field] ?? 0;
    if (Math.abs(before + amount) <= Number.MAX_SAFE_INTEGER) this.small[field] = before + amount;
    else (this.spilled ??= emptyTally())[TALLY_FIELDS[field] as Field] += BigInt(amount);
  }

  tally(): Tally {
    const tally = { ...(this.spilled ?? emptyTally()) };
    TALLY_FIELDS.forEach((field, index) => (tally[field] += BigInt(this.small[index] ?? 0)));
    return tally;
  }
}

/** Adds customers up, period by period. */
export class TallySheet {
  /** The change of MRR in each currency's own units, by period. Kept only with a converter. */
  readonly changes = new Map<string, Map<number, number>>();
  private readonly sums = new Map<number, Sums>();

  constructor(
    readonly periods: Periods,
    private readonly money?: Converter,
  ) {}

  /**
   * Adds all of one customer's movements, in order; with `sign` -1, takes them out again. Retention values both
   * ends of a period at its opening rates, so that a currency's fall is not taken for churn.
   */
  add(movements: readonly TalliedMovement[], sign: 1 | -1 = 1): void {
    const { periods, money } = this;
    const presence = new Presence();
    for (let next = 0; next < movements.length;) {
      const index = periods.indexOf((movements[next] as TalliedMovement).day);
      const lastDay = periods.lastDay(index);
      let sums = this.sums.get(index);
      if (!sums) this.sums.set(index, (sums = new Sums()));
      const wasCustomer = presence.isCustomer;
      let net = 0;
      let expanded = false;
      let contracted = false;
      let previous: TalliedMovement | undefined;
      for (; next < movements.length; next++) {
        const movement = movements[next] as TalliedMovement;
        const { day, currency, type, mrrChange, mrrAfter, quantityChange, value = mrrChange } = movement;
        if (day > lastDay) break;
        const before = mrrAfter - mrrChange;
        presence.add(movement);
        if (money) this.noteChange(currency, index, mrrChange);
        if (wasCustomer && money && currency !== money.currency) {
          const openingDay = periods.firstDay(index) - 1;
          net += money.convert(mrrAfter, currency, openingDay) - money.convert(before, currency, openingDay);
        } else net += mrrChange;
        sums.add(QUANTITY, sign * quantityChange);
        if (type === null) continue;
        const field = place(type);
        sums.add(field, sign * value);
        if (type === 'expansion') expanded = true;
        else if (type === 'contraction') contracted = true;
        // One who arrives or leaves in two currencies at once is still one customer.
        else if (previous?.day !== day || previous.type !== type) sums.add(field + TO_COUNT, sign);
        previous = movement;
      }
      if (expanded) sums.add(EXPANDED, sign);
      if (contracted) sums.add(CONTRACTED, sign);

      const { isCustomer } = presence;
      if (isCustomer !== wasCustomer) sums.add(CUSTOMERS, isCustomer ? sign : -sign);
      if (!wasCustomer) continue;
      sums.add(NET_CHANGE, sign * net);
      if (net < 0) sums.add(GROSS_LOSS, sign * net);
      // Leaving one plan for another, under a filter, is not being lost.
      if (!isCustomer && previous?.type === 'churn') sums.add(LOST, sign);
    }
  }

  tallies(): Tallies {
    return new Map([...this.sums].map(([index, sums]) => [index, sums.tally()]));
  }

  private noteChange(currency: string, index: number, change: number): void {
    let byPeriod = this.changes.get(currency);
    if (!byPeriod) this.changes.set(currency, (byPeriod = new Map<number, number>()));
    byPeriod.set(index, exactAmount((byPeriod.get(index) ?? 0) + change, "A period's change of MRR"));
  }
}
