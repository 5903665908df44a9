import { reportCustomer } from '../as-records/records';
import type { Books } from '../books/books';
import { type BillingCustomer, customers } from './customer';

/** For a change that reports and webhooks should hear of. */
export async function saveCustomer(
  books: Books,
  customer: BillingCustomer,
  before?: BillingCustomer,
): Promise<BillingCustomer> {
  await (before ? customers.save(books, customer) : customers.create(books, customer));
  await reportCustomer(books, customer, before);
  return customer;
}
