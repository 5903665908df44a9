import { attemptsOf, failedInvoices, type Outcome, OUTCOMES, worstOutcome } from '#domain/cash';
import { Choice, Count, Field, Nested, type Page, PageOf } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { CashDetailQuery, documentPage } from '../document-page';
import { paymentView, PaymentView } from '../document-view';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';

class FailedPaymentQuery extends CashDetailQuery {
  @Field(fieldTypes.oneOf(OUTCOMES), 'Only failures with this outcome') 'selected-type'?: Outcome;
}

class FailedPaymentView extends PaymentView {
  @Count('Attempts to collect it; 1 if the source does not say') attempt_count!: number;
  @Choice(OUTCOMES, 'What became of it') recovery_status!: Outcome;
}

class FailedPaymentList extends ReportEnvelope {
  @Nested(PageOf(FailedPaymentView)) result!: Page<FailedPaymentView>;
}

export const cashflowFailedPaymentsDetail = defineReport({
  name: 'cashflow-failed-payments-detail',
  summary: 'Each invoice whose payment failed, and what became of it',
  query: FailedPaymentQuery,
  body: FailedPaymentList,
  run: async (context, query) => ({
    result: await documentPage(
      context,
      query,
      failedInvoices(query['selected-type']),
      (invoice, describe) => ({
        ...paymentView(invoice, describe),
        attempt_count: attemptsOf(invoice.parts),
        recovery_status: worstOutcome(invoice.parts),
      }),
      'has_arrears',
    ),
  }),
});
