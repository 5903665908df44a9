// Stripe's lists as pages of facts: the whole account's, or one customer's.
import type { Listing } from '../connector';
import type { CouponMemory } from '../coupons';
import type { Fact } from '../facts';
import { factsOrRejection } from '../reading';
import { unless, VendorError } from '../vendor-error';
import { cannotExpand, type Paging, readPage, wholeList, expanding } from './api';
import { discountDurations, DISCOUNTS_PATH } from './discounts';
import { customerFacts, priceFacts, subscriptionFacts } from './map-catalogue';
import { invoiceFacts, pendingItemFacts } from './map-invoice';
import { chargeFacts, creditNoteFacts } from './map-payments';
import { customerIdOf, type Invoice, type Reference, type Stripe } from './objects';

interface StripeObject {
  id: string;
  object: string;
  customer?: Reference;
}

type Mapping = () => Fact[];

export function factsOf(object: StripeObject, map: Mapping): Fact[] {
  const customerId = object.object === 'customer' ? object.id : customerIdOf(object);
  return factsOrRejection(`${object.object} ${object.id}`, customerId, map);
}

/** `complete` fetches what the object leaves off, and returns its mapping. */
function listing<Item extends StripeObject>(
  what: string,
  list: (paging: Paging) => Promise<Stripe.ApiList<Item>>,
  complete: (item: Item) => Mapping | Promise<Mapping>,
): Listing {
  return async (after) => {
    const { items, next } = await readPage(what, list, after).catch((error: unknown) => {
      // The object at the cursor has been deleted meanwhile.
      if (after === null || !(error instanceof VendorError && /No such /.test(error.message))) throw error;
      return readPage(what, list, null);
    });
    const facts: Fact[] = [];
    for (const item of items) facts.push(...factsOf(item, await complete(item)));
    return { facts, next };
  };
}

/** Stripe has every list, but a server that imitates it may not. */
function ifServed(list: Listing): Listing {
  return async (after) => (await unless([404], list(after))) ?? { facts: [], next: null };
}

export function priceListing(stripe: Stripe, filter: Stripe.PriceListParams = {}): Listing {
  return ifServed(
    listing(
      'prices and products',
      (paging) =>
        expanding('data.product', (extra) => stripe.prices.list({ ...paging, ...filter, ...extra })),
      (price) => () => priceFacts(price),
    ),
  );
}

export function customerListing(stripe: Stripe): Listing {
  return listing(
    'customers',
    (paging) => stripe.customers.list(paging),
    (customer) => () => customerFacts(customer),
  );
}

/** Pending items come before invoices, so that one which is billed meanwhile is in at least one of the lists. */
export function billingListings(
  stripe: Stripe,
  coupons: CouponMemory,
  whose: { customer?: string; customer_account?: string },
): Record<string, Listing> {
  return {
    subscriptions: listing(
      'subscriptions',
      (paging) => stripe.subscriptions.list({ ...paging, ...whose, status: 'all' }),
      (subscription) => () => subscriptionFacts(subscription),
    ),
    pending_items: ifServed(
      listing(
        'invoices',
        (paging) => stripe.invoiceItems.list({ ...paging, ...whose }),
        (item) => () => pendingItemFacts(item),
      ),
    ),
    invoices: listing(
      'invoices',
      (paging) => listInvoices(stripe, { ...paging, ...whose }),
      async (invoice) => {
        const list = (paging: Paging) => stripe.invoices.listLineItems(invoice.id, paging);
        // A draft can be deleted between the two requests.
        const lines = await unless(
          invoice.status === 'draft' ? [404] : [],
          wholeList('invoices', invoice.lines, list),
        );
        const payments = await paymentsOf(stripe, invoice);
        const durations = await discountDurations(stripe, coupons, invoice);
        return () => (lines ? invoiceFacts(invoice, lines, payments, durations) : []);
      },
    ),
    // Charges cannot be listed by account, so a customer who is one keeps those of the last import.
    ...(whose.customer_account === undefined && { charges: chargeListing(stripe, whose) }),
    credit_notes: ifServed(
      listing(
        'credit notes',
        (paging) => stripe.creditNotes.list({ ...paging, ...whose }),
        async (note) => {
          const lines = await wholeList('credit notes', note.lines, (paging) =>
            stripe.creditNotes.listLineItems(note.id, paging),
          );
          return () => creditNoteFacts(note, lines);
        },
      ),
    ),
  };
}

/** A key or a server that cannot show discounts still shows the invoices. */
function listInvoices(stripe: Stripe, params: Stripe.InvoiceListParams): Promise<Stripe.ApiList<Invoice>> {
  return stripe.invoices
    .list({ ...params, expand: ['data.payments', `data.${DISCOUNTS_PATH}`] })
    .catch((error: Stripe.errors.StripeError) => {
      if (error.statusCode !== 403 && !cannotExpand(error)) throw error;
      return expanding('data.payments', (extra) => stripe.invoices.list({ ...params, ...extra }));
    });
}

function chargeListing(stripe: Stripe, whose: { customer?: string }): Listing {
  return listing(
    'charges, refunds and balance transactions',
    (paging) =>
      expanding('data.balance_transaction', (extra) =>
        stripe.charges.list({ ...paging, ...whose, ...extra }),
      ),
    async (charge) => {
      const list = (paging: Paging) => stripe.refunds.list({ ...paging, charge: charge.id });
      const refunds = charge.amount_refunded > 0 ? await wholeList('refunds', charge.refunds, list) : [];
      return () => chargeFacts(charge, refunds);
    },
  );
}

async function paymentsOf(stripe: Stripe, invoice: Invoice): Promise<Stripe.InvoicePayment[]> {
  const namesItsPayment = 'charge' in invoice || 'payment_intent' in invoice;
  if (!invoice.payments && (namesItsPayment || !(invoice.amount_paid || invoice.attempt_count))) return [];
  const list = (paging: Paging) => stripe.invoicePayments.list({ ...paging, invoice: invoice.id });
  return (await unless([404], wholeList('invoices', invoice.payments, list))) ?? [];
}
