import { Nested } from '#libs/http';
import {
  type TransactionPeriod,
  TransactionPeriodWithBreakdown,
  transactionRows,
} from '../cash/transaction-period';
import { defineReport } from '../reporting/define-report';
import { ReportEnvelope } from '../reporting/report-context';
import { BreakdownQuery } from '../reporting/report-query';

class TransactionsReport extends ReportEnvelope {
  @Nested([TransactionPeriodWithBreakdown]) result!: TransactionPeriod[];
}

export const transactions = defineReport({
  name: 'transactions',
  summary: 'Cash received in each period, by kind, with discounts, refunds, fees and tax',
  query: BreakdownQuery,
  body: TransactionsReport,
  run: async (context) => ({ result: await transactionRows(context) }),
});
