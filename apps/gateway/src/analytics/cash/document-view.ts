// The fields that the rows of the cash details share.
import { formatDay } from '#domain/calendar';
import { type CashDocument, leadingPart, type Part, totalOf, type ValuedPart } from '#domain/cash';
import { Amount, NULLABLE, Text } from '#platform/http';
import type { Describe } from './descriptions';

export class DocumentView {
  @Text('The id of its line; the least, if there are several') invoice_ref!: string;
  @Text('The number that its lines share', NULLABLE) invoice_number!: string | null;
  @Text("The customer's id") customer_id!: string;
  @Text("The customer's name", NULLABLE) customer_name!: string | null;
  @Text("The customer's email", NULLABLE) customer_email!: string | null;
  @Text("The data source's id") data_source!: string;
  @Text("The lines' descriptions, else their plans' names") description!: string;
  @Text('Such as visa or ach', NULLABLE) payment_method!: string | null;
  @Text('The currency billed') currency!: string;
}

export class PaymentView extends DocumentView {
  @Text("The day, in the workspace's time zone") date!: string;
  @Amount('In the billed currency') amount!: number;
  @Amount("In the answer's currency, at its day's rate") amount_base_currency!: number;
}

export function documentView(document: CashDocument<Part>, describe: Describe): DocumentView {
  const { customer } = document;
  const { record, traits } = leadingPart(document).line;
  return {
    invoice_ref: record.id,
    invoice_number: record.invoice_number,
    customer_id: customer.id,
    customer_name: customer.name,
    customer_email: customer.email,
    data_source: customer.sourceId,
    description: describe(document),
    payment_method: traits.paymentMethod ?? null,
    currency: traits.currency,
  };
}

export function paymentView(document: CashDocument<ValuedPart>, describe: Describe): PaymentView {
  const { amount, value } = totalOf(document.parts);
  return {
    date: formatDay(document.day),
    ...documentView(document, describe),
    amount,
    amount_base_currency: value,
  };
}
