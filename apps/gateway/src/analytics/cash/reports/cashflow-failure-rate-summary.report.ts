import { failureRateOf, FAILURES } from '#domain/cash';
import { FAILED_INVOICES, FAILED_PCT } from '../failure-figures';
import { defineToDateSummary } from '../to-date-summary';

export const cashflowFailureRateSummary = defineToDateSummary({
  name: 'cashflow-failure-rate-summary',
  summary: 'The failure rate in the month, quarter and year to date, and in the ones before',
  typeName: 'FailureRateSummary',
  measure: FAILURES,
  figures: [
    FAILED_PCT,
    { ...FAILED_PCT, suffix: '_failure_rate' },
    {
      suffix: '_recovery_rate',
      kind: 'rate',
      description: 'The percentage of failed invoices that were recovered',
      of: (figures) => failureRateOf(figures).recovery_rate,
    },
    FAILED_INVOICES,
    { ...FAILED_INVOICES, suffix: '_failed_count' },
  ],
});
