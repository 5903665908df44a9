import { refundsOf } from '#domain/cash';
import { Nested, type Page, PageOf } from '#platform/http';
import { CashDetailQuery, documentPage } from '../document-page';
import { paymentView, PaymentView } from '../document-view';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';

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
