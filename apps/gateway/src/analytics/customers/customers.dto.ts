import { Nested, type Page, PageOf, Text, Warnings } from '#platform/http';
import { ReportEnvelope } from '../engine/report-context';
import { CustomerDetail, CustomerView } from './customer-views';

export class CustomerList extends ReportEnvelope {
  @Nested(PageOf(CustomerView)) result!: Page<CustomerView>;
}

export class CustomerReport extends CustomerDetail {
  @Text("The answer's currency") base_currency!: string;
  @Warnings() warnings!: string[];
}
