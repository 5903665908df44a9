// Failed payments for reports that are mainly about something else.
import type { Day } from '#domain/calendar';
import { failedInvoices, FAILURES, leadingPart, totalOf } from '#domain/cash';
import { getOrCreate } from '#domain/collections';
import type { DayRange } from '../engine/date-range';
import type { ReportContext } from '../engine/report-context';
import { forEachPosting } from './cash-postings';
import { forEachDocument } from './cash-source';

export interface FailedPayment {
  sourceId: string;
  customerId: string;
  name: string | null;
  email: string | null;
  day: Day;
  /** With tax, in `currency`. */
  amount: number;
  currency: string;
  /** The same in the report's currency. */
  value: number;
}

/** One for each invoice that failed on these days, whatever became of it, in no order. */
export async function failedPayments(context: ReportContext, days: DayRange): Promise<FailedPayment[]> {
  const payments: FailedPayment[] = [];
  await forEachDocument(context, failedInvoices(), 'has_arrears', days, (invoice) => {
    const { sourceId, id: customerId, name, email } = invoice.customer;
    payments.push({
      sourceId,
      customerId,
      name,
      email,
      day: invoice.day,
      currency: leadingPart(invoice).line.traits.currency,
      ...totalOf(invoice.parts),
    });
  });
  return payments;
}

/** `failed_pct` by the breakdown's key, or under WHOLE without one. A key with no invoices is absent. */
export async function failureRates(
  context: ReportContext,
  days: DayRange,
): Promise<Map<string, number | null>> {
  const tallies = new Map<string, ReturnType<typeof FAILURES.newTally>>();
  await forEachPosting(context, FAILURES, days, (posting, key) =>
    getOrCreate(tallies, key, FAILURES.newTally).add(posting),
  );
  return new Map([...tallies].map(([key, tally]) => [key, tally.figures().failed_pct]));
}
