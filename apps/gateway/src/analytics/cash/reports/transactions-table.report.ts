import { Nested } from '#libs/http';
import {
  type TransactionPeriod,
  TransactionPeriodWithBreakdown,
  transactionRows,
} from '../cash/transaction-period';
import { defineReport } from '../reporting/define-report';
import { BreakdownQuery } from '../reporting/report-query';
import { asTable, tableCsvRows, TableEnvelope } from '../reporting/shapes';

class TransactionsTable extends TableEnvelope {
  @Nested([TransactionPeriodWithBreakdown]) result!: TransactionPeriod[];
}

export const transactionsTable = defineReport({
  name: 'transactions-table',
  summary: 'The transactions report, also as a table with a column for each period',
  query: BreakdownQuery,
  body: TransactionsTable,
  run: async (context) => asTable(await transactionRows(context)),
  csvRows: tableCsvRows,
});
