import { addMonths, type Day, formatDay } from '#domain/calendar';
import type { Invoice } from '#domain/records';
import { FIRST_TIERS, MONTHS_CHARGED_PER_YEAR, planIdOf, type Tier, tierAbove, tierBelow } from './catalog';
import type { Random } from './random';

export type InvoiceRow = Partial<Invoice> & Pick<Invoice, 'id' | 'date'>;

const CANCEL_REASONS = ['too_expensive', 'unused', 'switched_service', 'missing_features'] as const;

/** One invented customer's invoices, beside the MRR that they were invented to show. */
export class CustomerStory {
  readonly invoices: InvoiceRow[] = [];
  readonly mrrChanges: [day: Day, change: number][] = [];
  private readonly yearly: boolean;
  private tier: Tier;
  private seats: number;
  private mrr = 0;
  private subscriptions = 0;

  /** A later `lastDay` tells more of the same story. */
  constructor(
    private readonly customerId: string,
    private readonly random: Random,
    firstDay: Day,
    private readonly lastDay: Day,
  ) {
    this.yearly = random.chance(0.1);
    this.tier = random.pick(FIRST_TIERS);
    this.seats = 1 + random.below(4);
    for (let start = firstDay; start <= lastDay; start += 30 + random.below(200)) {
      start = this.subscribe(start);
      if (!random.chance(0.15)) break;
    }
  }

  /** Returns the day on which the subscription ends. */
  private subscribe(anchor: Day): Day {
    const { random } = this;
    const months = this.yearly ? 12 : 1;
    this.subscriptions++;
    for (let period = 0; ; period++) {
      const [start, end] = [addMonths(anchor, period * months), addMonths(anchor, (period + 1) * months)];
      if (start > this.lastDay) return start;
      this.bill(start, end, this.price);
      this.reach(start);
      if (random.chance(this.yearly ? 0.2 : 0.034)) {
        this.leave(end);
        return end;
      }
      if (!this.yearly && random.chance(0.01)) this.upgradeMidway(start, end);
      else if (random.chance(0.04)) this.seats++;
      else if (random.chance(0.015)) this.seats = Math.max(1, this.seats - 1);
      else if (random.chance(0.005)) this.tier = tierBelow(this.tier);
    }
  }

  private upgradeMidway(start: Day, end: Day): void {
    const day = start + 5 + this.random.below(18);
    const unused = (): number => Math.round((this.price * (end - day)) / (end - start));
    if (tierAbove(this.tier) === this.tier) return;
    this.bill(day, end, -unused(), { prorated: true });
    this.tier = tierAbove(this.tier);
    this.bill(day, end, unused(), { prorated: true });
    this.reach(day);
  }

  /** Most cancel for the end of the period; the rest just stop paying. */
  private leave(end: Day): void {
    if (this.random.chance(0.7)) {
      const requested = end - 1 - this.random.below(20);
      this.add(requested, {
        type: 'cancellation',
        start_date: formatDay(end),
        cancel_reason: this.random.pick(CANCEL_REASONS),
      });
    }
    this.reach(end, 0);
  }

  private get price(): number {
    return this.tier.monthlyCents * this.seats * (this.yearly ? MONTHS_CHARGED_PER_YEAR : 1);
  }

  private reach(day: Day, mrr = Math.round(this.price / (this.yearly ? 12 : 1))): void {
    if (mrr !== this.mrr) this.mrrChanges.push([day, mrr - this.mrr]);
    this.mrr = mrr;
  }

  private bill(start: Day, end: Day, amount: number, more?: Partial<Invoice>): void {
    this.add(start, {
      type: 'subscription',
      amount_cents: amount,
      currency: 'usd',
      plan_id: planIdOf(this.tier, this.yearly),
      start_date: formatDay(start),
      end_date: formatDay(end),
      quantity: this.seats,
      ...more,
    });
  }

  private add(day: Day, fields: Partial<Invoice>): void {
    if (day > this.lastDay) return;
    this.invoices.push({
      id: `in_${this.customerId}_${this.invoices.length + 1}`,
      customer_id: this.customerId,
      subscription_id: `sub_${this.customerId}_${this.subscriptions}`,
      date: formatDay(day),
      ...fields,
    });
  }
}
