// What customers may do for themselves, in the portal and at /account/billing.
import { conflict, notFound } from '#platform/http';
import { quoted } from '#domain/records';
import type { Books, Reading } from '../books/books';
import { type BillingPlan, plans } from '../catalogue/catalogue';
import { invoices } from '../invoices/invoice';
import { UNPAID } from '../invoices/settling';
import { addMethod, type Instrument, type PaymentMethod, useForEverything } from '../payments/payment-method';
import type { Amendment } from '../subscriptions/changes';
import { hasOtherCycle } from '../subscriptions/fees';
import type { Subscription } from '../subscriptions/subscription';

export async function plansOnOffer(reading: Reading): Promise<BillingPlan[]> {
  return plans.where(reading, { active: 'true', selfServe: 'true' });
}

export async function planOnOffer(reading: Reading, id: string): Promise<BillingPlan> {
  const plan = (await plansOnOffer(reading)).find((offered) => offered.id === id);
  if (!plan) throw notFound(`There is no plan ${quoted(id)} on offer`);
  return plan;
}

export async function requireNothingUnpaid(reading: Reading, customerId: string): Promise<void> {
  const [unpaid] = await invoices.where(reading, { customerId, status: ['draft', ...UNPAID] });
  if (unpaid)
    throw conflict(
      unpaid.number ? `Pay the invoice ${unpaid.number} first` : 'Complete the billing details first',
    );
}

/** A coupon for some periods was meant for periods of this length, and does not follow to another. */
export async function ownPlanChange(
  reading: Reading,
  subscription: Subscription,
  plan: BillingPlan,
): Promise<Amendment> {
  await requireNothingUnpaid(reading, subscription.customerId);
  const keepsCoupon =
    subscription.internal.coupon?.duration === 'forever' || !hasOtherCycle(subscription, plan);
  return { planId: plan.id, ...(!keepsCoupon && { couponId: null }) };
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
