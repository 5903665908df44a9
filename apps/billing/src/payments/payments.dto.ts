import { fieldTypes } from '#domain/records';
import { Field, REQUIRED } from '#platform/http';
import { InvoiceListQuery } from '../books/lists';
import { PAYMENT_STATUSES } from './payment';

export class PaymentsQuery extends InvoiceListQuery {
  @Field(fieldTypes.oneOf(PAYMENT_STATUSES), 'Only this status') status?: string;
}

export class Resolution {
  @Field(
    fieldTypes.oneOf(['succeeded', 'failed'] as const),
    'After `failed`, dunning charges again',
    REQUIRED,
  )
  status!: 'succeeded' | 'failed';
  @Field(fieldTypes.label, "The provider's id, if it is not known yet") chargeId?: string;
}
