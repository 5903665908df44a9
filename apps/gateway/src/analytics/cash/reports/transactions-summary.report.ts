import { TRANSACTIONS } from '#domain/cash';
import { defineToDateSummary } from '../to-date-summary';

export const transactionsSummary = defineToDateSummary({
  name: 'transactions-summary',
  summary: 'Net cash in the month, quarter and year to date, and in the ones before',
  typeName: 'TransactionsSummary',
  measure: TRANSACTIONS,
  figures: [{ suffix: '', kind: 'amount', description: 'Net cash', of: ({ net_amount }) => net_amount }],
});
