import type { Day } from '#domain/calendar';
import { SUMMARY_DAYS_AGO } from '#domain/metrics';
import type { Account } from './account';
import { type Bill, billsOf, dayLeftAfter, type Outcome, outcomeOf } from './bills';
import { type CashLine, isSelected } from './cash-line';
import { percentChange } from './comparisons';
import { type CashDocument, type DaySpan, plus, type ValuedPart } from './documents';
import { dueOn } from './invoices';

type Age = `d${(typeof SUMMARY_DAYS_AGO)[number]}`;

export interface OutstandingFigures {
  /** The balance now and on earlier days. */
  outstanding: Record<'today' | 'invoice_count' | Age | `change_${Age}` | `change_pct_${Age}`, number | null>;
  /** Failed payments that are still unpaid, by their least age. */
  summary: Record<`${'today' | Age}_still_unpaid`, number>;
}

/** A line that is owed at the end of each day from `from` until the day before `until`. */
interface Debt extends ValuedPart {
  from: Day;
  until: Day;
  outcome: Outcome | null;
}

/** The invoices that were owed at the end of any of these days. */
export function debtsOf(account: Account, days: DaySpan): CashDocument<Debt>[] {
  return billsOf(account).flatMap((bill) => {
    const parts = bill.lines.filter(isSelected).flatMap((line) => {
      const outcome = outcomeOf(line, bill, account);
      const from = account.zone.dayAt(line.issuedAt);
      const until = settledDay(line, outcome, bill, account);
      return Math.max(from, days.first) < until
        ? [{ ...dueOn(line, bill.day, account), from, until, outcome }]
        : [];
    });
    return parts.length === 0 ? [] : [{ customer: account.customer, day: bill.day, parts }];
  });
}

/** Records do not date a write-off, so a loss falls on the day the customer left, or else of the failure. */
function settledDay(line: CashLine, outcome: Outcome | null, bill: Bill, account: Account): Day {
  if (line.paidAt !== null) return account.zone.dayAt(line.paidAt);
  return outcome === 'churned' ? Math.max(bill.day, dayLeftAfter(bill, account) ?? bill.day) : Infinity;
}

export class OutstandingTally {
  private invoiceCount = 0;
  private readonly current = { daysAgo: 0, balance: 0, overdue: 0 };
  private readonly earlier = SUMMARY_DAYS_AGO.map((daysAgo) => ({ daysAgo, balance: 0, overdue: 0 }));

  constructor(private readonly today: Day) {}

  add({ day: failedDay, parts }: CashDocument<Debt>): void {
    this.invoiceCount += Number(parts.some(({ until }) => until > this.today));
    for (const sums of [this.current, ...this.earlier]) {
      const day = this.today - sums.daysAgo;
      for (const { from, until, outcome, value } of parts) {
        if (from <= day && day < until) sums.balance = plus(sums.balance, value);
        if (outcome === 'still_unpaid' && failedDay <= day) sums.overdue = plus(sums.overdue, value);
      }
    }
  }

  figures(): OutstandingFigures {
    const today = this.current.balance;
    const outstanding: Partial<OutstandingFigures['outstanding']> = {
      today,
      invoice_count: this.invoiceCount,
    };
    const summary: Partial<OutstandingFigures['summary']> = { today_still_unpaid: this.current.overdue };
    for (const { daysAgo, balance, overdue } of this.earlier) {
      outstanding[`d${daysAgo}`] = balance;
      outstanding[`change_d${daysAgo}`] = today - balance;
      outstanding[`change_pct_d${daysAgo}`] = percentChange(today, balance);
      summary[`d${daysAgo}_still_unpaid`] = overdue;
    }
    return { outstanding, summary } as OutstandingFigures;
  }
}
