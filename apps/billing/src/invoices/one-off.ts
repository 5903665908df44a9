import { invalidRequest } from '#platform/http';
import type { Billing } from '../books/billing';
import type { Books } from '../books/books';
import type { Call } from '../books/call';
import { existingCustomer } from '../customers/customer';
import { exactly } from '../pricing';
import { requireBillable, subtotalOf } from './amounts';
import { type BillingInvoice, type Billable, shownInvoice } from './invoice';
import type { OneOffInvoice } from './invoices.dto';
import { bill } from './issuing';

export function issueOneOff(
  billing: Billing,
  call: Call,
  { customerId, currency, items }: OneOffInvoice,
): Promise<BillingInvoice> {
  if (items.length === 0) throw invalidRequest('items must not be empty');
  const work = async (books: Books): Promise<string> => {
    const customer = await existingCustomer(books, customerId);
    const charges = items.map((item) => oneTimeCharge(item, books.now));
    requireBillable(subtotalOf(charges), 'The subtotal');
    return bill(books, {
      customerId,
      subscriptionId: null,
      currency: currency ?? customer.currency ?? 'usd',
      charges,
    });
  };
  return billing.perform(call, work, shownInvoice);
}

function oneTimeCharge(
  { description, quantity = '1', unitAmount }: OneOffInvoice['items'][number],
  now: string,
): Billable {
  return {
    ...{
      type: 'one_time',
      description,
      quantity,
      unitAmount,
      amount: exactly(quantity).times(exactly(unitAmount)).round(),
    },
    ...{ discount: 0, couponName: null, planId: null, metricId: null },
    ...{ periodStart: now, periodEnd: now, recursUntil: null, periodAmount: null },
  };
}
