import {
  CASH_COLUMNS,
  type CashColumn,
  type CashDocument,
  type DocumentReader,
  type Entry,
  inLineOrder,
  mainColumnOf,
  narrowed,
  transactionsOf,
} from '#domain/cash';
import { Amount, Choice, Field, Nested, OPTIONAL, type Page, PageOf, Text } from '#platform/http';
import { fieldTypes } from '#domain/records';
import type { Describe } from '../descriptions';
import { CashDetailQuery, documentPage, isAboutOneCustomer } from '../document-page';
import { paymentView, PaymentView } from '../document-view';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';

class TransactionQuery extends CashDetailQuery {
  @Field(fieldTypes.oneOf(CASH_COLUMNS), 'Only what is in this column of the transactions report')
  'selected-type'?: CashColumn;
}

class TransactionLineView {
  @Text("The invoice line's id") id!: string;
  @Choice(CASH_COLUMNS, 'The column that it adds to') type!: CashColumn;
  @Text("The line's description, else its plan's name") description!: string;
  @Amount('In the billed currency') amount!: number;
  @Amount("In the answer's currency") amount_base_currency!: number;
}

class TransactionView extends PaymentView {
  @Text('The same as invoice_ref') transaction_id!: string;
  @Choice(CASH_COLUMNS, "The column that it adds to; with lines, the largest line's") type!: CashColumn;
  @Choice(['paid'], 'Only money that has moved is a transaction') status!: 'paid';
  @Nested([TransactionLineView], 'With the customer filter. They sum to amount', OPTIONAL)
  lines?: TransactionLineView[];
}

class TransactionList extends ReportEnvelope {
  @Nested(PageOf(TransactionView)) result!: Page<TransactionView>;
}

export const transactionsDetail = defineReport({
  name: 'transactions-detail',
  summary: "Each amount behind the transactions report, or one customer's transactions with their lines",
  query: TransactionQuery,
  body: TransactionList,
  async run(context, query) {
    const only = query['selected-type'];
    const read = narrowed(transactionsOf, (entries) =>
      entries.filter(({ column }) => only === undefined || column === only),
    );
    return {
      result: await (isAboutOneCustomer(context)
        ? documentPage(context, query, read, viewWithLines)
        : documentPage(context, query, entryByEntry(read), transactionView)),
    };
  },
});

function entryByEntry(read: DocumentReader<Entry>): DocumentReader<Entry> {
  return (account, days) =>
    read(account, days).flatMap(({ customer, day, parts }) =>
      parts.map((entry) => ({ customer, day, parts: [entry] })),
    );
}

function transactionView(transaction: CashDocument<Entry>, describe: Describe): TransactionView {
  const view = paymentView(transaction, describe);
  return { ...view, transaction_id: view.invoice_ref, type: mainColumnOf(transaction), status: 'paid' };
}

function viewWithLines(transaction: CashDocument<Entry>, describe: Describe): TransactionView {
  const lines = inLineOrder(transaction.parts).map((entry) => ({
    id: entry.line.record.id,
    type: entry.column,
    description: describe(transaction, [entry]),
    amount: entry.amount,
    amount_base_currency: entry.value,
  }));
  return { ...transactionView(transaction, describe), lines };
}
