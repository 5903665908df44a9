import { FAILURES } from '#domain/cash';
import { FAILED_INVOICES, FAILED_PCT } from '../failure-figures';
import { defineToDateSummary } from '../to-date-summary';

export const cashflowFailedPaymentsSummary = defineToDateSummary({
  name: 'cashflow-failed-payments-summary',
  summary: 'Failed payments in the month, quarter and year to date, and in the ones before',
  typeName: 'FailedPaymentsSummary',
  measure: FAILURES,
  figures: [
    {
      suffix: '_still_unpaid',
      kind: 'amount',
      description: 'Failed payments that are still owed',
      of: ({ still_unpaid }) => still_unpaid,
    },
    {
      suffix: '_recovery_rate',
      kind: 'rate',
      description: 'The percentage of the failed amount that was recovered',
      of: ({ recovery_rate }) => recovery_rate,
    },
    FAILED_PCT,
    FAILED_INVOICES,
  ],
});
