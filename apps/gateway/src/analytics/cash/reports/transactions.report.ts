import { Nested } from '#platform/http';
import {
  type TransactionPeriod,
  TransactionPeriodWithBreakdown,
  transactionRows,
} from '../transaction-period';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { BreakdownQuery } from '../../engine/report-query';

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
