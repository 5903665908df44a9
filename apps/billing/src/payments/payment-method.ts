import { Choice, Count, Flag, Instant, Nested, notFound, NULLABLE, OPTIONAL, Text } from '#platform/http';
import { type MethodDetails, REMOTE_PROVIDERS } from '../payment-providers';
import { quoted } from '#domain/records';
import { randomId } from '#platform/secrets';
import type { Books, Reading } from '../books/books';
import { Collection } from '../books/collection';
import { type BillingCustomer, customers, existingCustomer } from '../customers/customer';
import { invoices } from '../invoices/invoice';
import { subscriptions } from '../subscriptions/subscription';

export const PROVIDER_NAMES = [...REMOTE_PROVIDERS, 'bank_transfer', 'test'] as const;
export type ProviderName = (typeof PROVIDER_NAMES)[number];

/** What a provider has accepted. */
export interface Instrument {
  provider: ProviderName;
  token: string;
  details: MethodDetails;
}

export interface Method extends Instrument {
  id: string;
  customerId: string;
  createdAt: string;
}

class Card {
  @Text('Such as visa') brand!: string;
  @Text('Its last digits') last4!: string;
  @Count('1 to 12') expMonth!: number;
  @Count('Four digits') expYear!: number;
}

class BankAccount {
  @Text('Whose it is', NULLABLE) accountHolderName!: string | null;
  @Text('Its last digits') last4!: string;
  @Text("The bank's number", NULLABLE) routingNumber!: string | null;
}

export class PaymentMethod {
  @Text('What `paymentMethod` takes') id!: string;
  @Text('Whose it is') customerId!: string;
  @Choice(PROVIDER_NAMES, 'Who moves the money') provider!: string;
  @Choice(['card', 'bank_account', 'paypal', 'crypto'], 'What it is') type!: string;
  @Flag('Whether it is charged unless a subscription names another') isDefault!: boolean;
  @Nested(Card, undefined, OPTIONAL) card?: Card;
  @Nested(BankAccount, undefined, OPTIONAL) bankAccount?: BankAccount;
  @Instant('When it was added') createdAt!: string;
}

export const paymentMethods = new Collection<Method>('billing_payment_methods', 'payment method');

export function methodView(
  { id, customerId, provider, details, createdAt }: Method,
  customer: BillingCustomer,
): PaymentMethod {
  const { type, card, bankAccount } = details;
  return {
    id,
    customerId,
    provider,
    type,
    isDefault: customer.defaultPaymentMethod === id,
    card,
    bankAccount,
    createdAt,
  };
}

export async function methodOf(reading: Reading, customerId: string, id: string): Promise<Method> {
  const method = await paymentMethods.find(reading, id);
  if (method?.customerId !== customerId) throw notFound(`The customer has no payment method ${quoted(id)}`);
  return method;
}

/** The subscription's own, else the customer's default. */
export async function methodFor(
  reading: Reading,
  { customerId, subscriptionId }: { customerId: string; subscriptionId: string | null },
): Promise<Method | undefined> {
  const own = subscriptionId && (await subscriptions.find(reading, subscriptionId))?.paymentMethod;
  const id = own ?? (await customers.get(reading, customerId)).defaultPaymentMethod;
  return id ? paymentMethods.find(reading, id) : undefined;
}

/** A customer's only method is their default, whatever was asked. */
export async function addMethod(
  books: Books,
  customerId: string,
  instrument: Instrument,
  isDefault: boolean,
): Promise<PaymentMethod> {
  const before = await existingCustomer(books, customerId);
  const method = await paymentMethods.create(books, {
    id: randomId('pm'),
    customerId,
    ...instrument,
    createdAt: books.now,
  });
  const becomesDefault = isDefault || before.defaultPaymentMethod === null;
  return methodView(method, becomesDefault ? await makeDefault(books, method) : before);
}

export async function makeDefault(
  books: Books,
  { id, customerId }: Pick<Method, 'id' | 'customerId'>,
): Promise<BillingCustomer> {
  await collectOverdue(books, customerId);
  return customers.save(books, { ...(await customers.get(books, customerId)), defaultPaymentMethod: id });
}

/** An overdue transfer has no next attempt, so a new way to pay must bring one. */
export async function collectOverdue(books: Books, customerId: string): Promise<void> {
  for (const invoice of await invoices.where(books, { customerId, status: 'open' }))
    if (invoice.internal.isOverdue && invoice.nextPaymentAttempt === null) await books.plan('retry', invoice);
}

/** For a customer's own choice, which outranks what their subscriptions name. */
export async function useForEverything(
  books: Books,
  { id, customerId }: Pick<Method, 'id' | 'customerId'>,
): Promise<void> {
  await makeDefault(books, { id, customerId });
  await unpin(books, customerId, () => true);
}

/** The newest of the others takes over as the default. */
export async function removeMethod(books: Books, { id, customerId }: Method): Promise<void> {
  await paymentMethods.delete(books, id);
  await unpin(books, customerId, (pinned) => pinned === id);
  const customer = await customers.get(books, customerId);
  if (customer.defaultPaymentMethod !== id) return;
  const defaultPaymentMethod = (await paymentMethods.where(books, { customerId })).at(-1)?.id ?? null;
  await customers.save(books, { ...customer, defaultPaymentMethod });
}

async function unpin(books: Books, customerId: string, isMeant: (id: string) => boolean): Promise<void> {
  for (const subscription of await subscriptions.where(books, { customerId })) {
    if (subscription.paymentMethod !== null && isMeant(subscription.paymentMethod))
      await subscriptions.save(books, { ...subscription, paymentMethod: null });
  }
}
