import { Periods, Zone } from '#domain/calendar';
import { groupBy } from '#domain/collections';
import { Converter, type RateSeries } from '#domain/fx';
import { type BillingInterval, foldCustomer } from '#domain/mrr';
import type { Invoice, Settings } from '#domain/records';
import { FlowBook } from './flow-book';
import { sliceMovements, UNSLICED } from './flows';
import { type MrrRow, mrrTimeline } from './timeline';

/** The body of the MRR report. */
export interface MrrReport {
  currency: string;
  result: MrrRow[];
  warnings: string[];
}

/** The monthly MRR report of invoices held in memory, from the first movement to `now`. `fold` may look on as it folds. */
export function monthlyMrrReport(
  invoices: Iterable<Invoice>,
  plans: ReadonlyMap<string, BillingInterval>,
  settings: Settings,
  now: number,
  rates: readonly RateSeries[] = [],
  fold: typeof foldCustomer = foldCustomer,
): MrrReport {
  const money = new Converter(settings.base_currency, rates);
  const months = new Periods('month');
  const today = Zone.named(settings.timezone).dayAt(now);
  const book = new FlowBook(months, money, today);
  for (const [customerId, lines] of groupBy(invoices, (invoice) => invoice.customer_id)) {
    try {
      const { movements } = fold(lines, plans, settings, now);
      for (const flows of sliceMovements(movements, money, today, UNSLICED).values()) book.add(flows);
    } catch (cause) {
      throw new Error(`Customer "${customerId}": ${(cause as Error).message}`, { cause });
    }
  }
  const range = { first: Math.min(...book.tallies.keys()), last: months.indexOf(today) };
  const isEmpty = book.tallies.size === 0;
  if (!isEmpty) FlowBook.settle([book], range);
  return {
    currency: money.currency,
    result: isEmpty ? [] : mrrTimeline(book.tallies, months, range),
    warnings: money.warnings(),
  };
}
