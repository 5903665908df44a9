import { Nested } from '#platform/http';
import {
  type FailedPaymentPeriod,
  FailedPaymentPeriodWithBreakdown,
  failedPaymentRows,
} from '../failure-period';
import { defineReport } from '../../engine/define-report';
import { BreakdownQuery } from '../../engine/report-query';
import { asTable, tableCsvRows, TableEnvelope } from '../../engine/shapes';

class FailedPaymentsTable extends TableEnvelope {
  @Nested([FailedPaymentPeriodWithBreakdown]) result!: FailedPaymentPeriod[];
}

export const cashflowFailedPaymentsTable = defineReport({
  name: 'cashflow-failed-payments-table',
  summary: 'The failed payments report, also as a table with a column for each period',
  query: BreakdownQuery,
  body: FailedPaymentsTable,
  run: async (context) => asTable(await failedPaymentRows(context)),
  csvRows: tableCsvRows,
});
