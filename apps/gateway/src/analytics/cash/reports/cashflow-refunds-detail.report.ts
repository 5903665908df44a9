import { refundsOf } from '#libs/cash';
import { Nested, type Page, PageOf } from '#libs/http';
import { CashDetailQuery, documentPage } from '../cash/document-page';
import { paymentView, PaymentView } from '../cash/document-view';
import { defineReport } from '../reporting/define-report';
import { ReportEnvelope } from '../reporting/report-context';

class RefundList extends ReportEnvelope {
  @Nested(PageOf(PaymentView)) result!: Page<PaymentView>;
}

export const cashflowRefundsDetail = defineReport({
  name: 'cashflow-refunds-detail',
  summary: 'Each refund, as a positive amount before tax',
  query: CashDetailQuery,
  body: RefundList,
  run: async (context, query) => ({
    result: await documentPage(context, query, refundsOf, paymentView, 'has_refunds'),
  }),
});
