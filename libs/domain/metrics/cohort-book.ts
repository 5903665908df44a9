import type { Periods } from '#domain/calendar';
import { getOrCreate } from '#domain/collections';
import { exactAmount } from '#domain/money';
import { Presence } from '#domain/mrr';
import type { CohortCell } from './cohorts';
import type { Flow } from './flows';

/** Sums customers' flows into cells. */
export class CohortBook {
  /** By cohort and then period, with one cell for each currency. */
  private readonly rows = new Map<number, Map<number, CohortCell[]>>();

  constructor(
    private readonly periods: Periods,
    private readonly valueOfNew: (flow: Flow, cohort: number) => number,
  ) {}

  /** Of one customer, in order. */
  add(cohort: number, flows: readonly Flow[]): void {
    const row = getOrCreate(this.rows, cohort, () => new Map<number, CohortCell[]>());
    const presence = new Presence();
    for (const flow of flows) {
      const { currency, mrrChange } = flow;
      const period = this.periods.indexOf(flow.day);
      const cells = getOrCreate(row, period, () => []);
      let cell = cells.find((one) => one.currency === currency);
      if (!cell)
        cells.push(
          (cell = { cohort, period, currency, newMrr: 0, newCustomers: 0, mrrChange: 0, customersChange: 0 }),
        );
      cell.customersChange -= Number(presence.isCustomer);
      cell.customersChange += Number(presence.add(flow).isCustomer);
      cell.mrrChange = exactAmount(cell.mrrChange + mrrChange, "A cohort's MRR");
      if (flow.type === 'new')
        cell.newMrr = exactAmount(cell.newMrr + this.valueOfNew(flow, cohort), "A cohort's MRR");
      if (flow === flows[0]) cell.newCustomers++;
    }
  }

  cells(): CohortCell[] {
    return [...this.rows.values()].flatMap((row) => [...row.values()].flat());
  }
}
