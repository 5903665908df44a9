import type { BillingInterval } from '#domain/mrr';
import { describeInterval, intervalInName, MONTHLY } from '../values/intervals';
import type { Catalog } from './catalog';
import { type IntervalEvidence, intervalOfPeriod } from './interval-evidence';
import type { LineTerms } from './line-terms';
import type { Row } from './row';

const FIX = 'add an interval column or a file of plans, or pass --interval';

/** Finds the interval of lines that state none and whose plan is unknown, and says how it was found. */
export class IntervalInference {
  private readonly inNames = new Map<string, BillingInterval | null>();

  constructor(
    private readonly catalog: Catalog,
    private readonly evidence: IntervalEvidence,
  ) {}

  intervalOf(row: Row, terms: LineTerms, price: string): BillingInterval {
    // A contract's dates say how long it runs, not how often its price is due.
    const isInvoiced = terms.type === 'subscription';
    const period = isInvoiced ? intervalOfPeriod(terms) : null;
    if (period && period.billing_freq !== 'week') {
      row.note('no interval is given, so it was taken from the period');
      return period;
    }
    const named = this.inName(terms.planReference) ?? this.inName(row.text('plan'));
    if (named) {
      row.note("no interval is given, so it was taken from the plan's name");
      return named;
    }

    const sources = [
      () => (isInvoiced ? this.evidence.near(terms, price) : []),
      () => (terms.planReference === null ? [] : this.catalog.earlierIntervals(terms.planReference)),
      () => (isInvoiced ? this.evidence.anywhere() : []),
    ];
    let candidates: BillingInterval[] = [];
    for (const source of sources) if (candidates.length === 0) candidates = source();
    const [interval = MONTHLY, rival] = candidates;
    // A free line is worth nothing at any interval.
    if (!/[1-9]/.test(price)) return interval;
    if (rival) {
      const both = `${describeInterval(interval)} or ${describeInterval(rival)}`;
      row.fail('interval', `no interval is given, and similar rows are billed ${both}; ${FIX}`);
    }
    if (terms.prorated && candidates.length > 0) {
      row.note('no interval is given, so the proration takes that of the lines around it');
      return interval;
    }
    const basis = candidates.length > 0 ? ', like similar rows' : '';
    row.warn(
      `no interval is given, so the price was taken as ${describeInterval(interval)}${basis}. To be sure, ${FIX}`,
    );
    return interval;
  }

  private inName(name: string | null): BillingInterval | null {
    if (name === null) return null;
    if (!this.inNames.has(name)) this.inNames.set(name, intervalInName(name));
    return this.inNames.get(name) ?? null;
  }
}
