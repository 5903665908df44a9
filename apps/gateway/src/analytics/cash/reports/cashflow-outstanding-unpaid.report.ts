import { debtsOf, type OutstandingFigures, OutstandingTally } from '#domain/cash';
import { Amount, Count, Nested, Ratio } from '#platform/http';
import { SUMMARY_DAYS_AGO } from '#domain/metrics';
import { forEachDocument } from '../cash-source';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { ReportQuery } from '../../engine/report-query';

class OutstandingBalance {
  @Amount('Invoiced and neither paid nor lost, with tax') today!: number;
  @Count('The invoices behind that') invoice_count!: number;
}

class UnpaidByAge {
  @Amount('Failed payments that are still unpaid, with tax') today_still_unpaid!: number;
}

for (const days of SUMMARY_DAYS_AGO) {
  Amount(`The balance at the end of the day ${days} days ago`)(OutstandingBalance.prototype, `d${days}`);
  Amount('The change since then')(OutstandingBalance.prototype, `change_d${days}`);
  Ratio('The percentage change since then')(OutstandingBalance.prototype, `change_pct_d${days}`);
  Amount(`The part that failed at least ${days} days ago`)(UnpaidByAge.prototype, `d${days}_still_unpaid`);
}

class OutstandingReport extends ReportEnvelope {
  @Nested(OutstandingBalance) outstanding!: OutstandingFigures['outstanding'];
  @Nested(UnpaidByAge) summary!: OutstandingFigures['summary'];
}

export const cashflowOutstandingUnpaid = defineReport({
  name: 'cashflow-outstanding-unpaid',
  summary: 'What customers owe now and owed before, and unpaid failures by age',
  isAsOfToday: true,
  query: ReportQuery,
  body: OutstandingReport,
  async run(context) {
    const tally = new OutstandingTally(context.today);
    const days = { first: context.today - Math.max(...SUMMARY_DAYS_AGO), last: context.today };
    await forEachDocument(context, debtsOf, 'has_arrears', days, (invoice) => tally.add(invoice));
    return tally.figures();
  },
  csvRows: ({ outstanding, summary }) => [{ ...outstanding, ...summary }],
});
