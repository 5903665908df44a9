import { Nested } from '#platform/http';
import {
  type TransactionPeriod,
  TransactionPeriodWithBreakdown,
  transactionRows,
} from '../transaction-period';
import { defineReport } from '../../engine/define-report';
import { BreakdownQuery } from '../../engine/report-query';
import { asTable, tableCsvRows, TableEnvelope } from '../../engine/shapes';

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
