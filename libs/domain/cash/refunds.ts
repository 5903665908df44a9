import { type DocumentReader, narrowed, plus, type ValuedPart } from './documents';
import type { Posting } from './postings';
import { type CashTally, type Measure, RunCounter } from './tally';
import { CASH_COLUMNS, TRANSACTIONS, transactionsOf } from './transactions';

export interface RefundFigures {
  refund_count: number;
  refund_amount: number;
  customers_refunded: number;
}

class RefundTally implements CashTally<RefundFigures> {
  private amount = 0;
  private readonly refunds = new RunCounter();
  private readonly customers = new RunCounter();

  add({ customer, document, value }: Posting): void {
    this.amount = plus(this.amount, -value);
    this.refunds.add(document);
    this.customers.add(customer);
  }

  figures(): RefundFigures {
    return {
      refund_count: this.refunds.count,
      refund_amount: this.amount,
      customers_refunded: this.customers.count,
    };
  }
}

/** The refund column of the transactions, as positive amounts. */
export const refundsOf: DocumentReader<ValuedPart> = narrowed(transactionsOf, (entries) =>
  entries
    .filter(({ column }) => column === 'refund')
    .map((entry) => ({ ...entry, amount: -entry.amount, value: -entry.value })),
);

export const REFUNDS: Measure<RefundFigures> = {
  sheet: TRANSACTIONS.sheet,
  onlyKind: CASH_COLUMNS.indexOf('refund'),
  newTally: () => new RefundTally(),
};
