// The figures that both summaries of failed payments give.
import type { FailureFigures } from '#domain/cash';
import type { SummaryFigure } from './to-date-summary';

export const FAILED_PCT: SummaryFigure<FailureFigures> = {
  suffix: '_failed_pct',
  kind: 'rate',
  description: 'The percentage of invoices that failed',
  of: ({ failed_pct }) => failed_pct,
};

export const FAILED_INVOICES: SummaryFigure<FailureFigures> = {
  suffix: '_failed_invoices',
  kind: 'count',
  description: 'Invoices that failed',
  of: ({ failed_invoices }) => failed_invoices,
};
