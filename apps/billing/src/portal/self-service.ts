// What customers may do for themselves, in the portal and at /account/billing.
import { notFound } from '#libs/http';
import { quoted } from '#libs/records';
import type { Books, Reading } from '../books/books';
import { type BillingPlan, plans } from '../catalogue/catalogue';
import { addMethod, type Instrument, type PaymentMethod, useForEverything } from '../payments/payment-method';

export async function plansOnOffer(reading: Reading): Promise<BillingPlan[]> {
  return plans.where(reading, { active: 'true', selfServe: 'true' });
}

export async function planOnOffer(reading: Reading, id: string): Promise<BillingPlan> {
  const plan = (await plansOnOffer(reading)).find((offered) => offered.id === id);
  if (!plan) throw notFound(`There is no plan ${quoted(id)} on offer`);
  return plan;
}

export async function addOwnMethod(
  books: Books,
  customerId: string,
  instrument: Instrument,
): Promise<PaymentMethod> {
  const method = await addMethod(books, customerId, instrument, true);
  await useForEverything(books, method);
  return method;
}
