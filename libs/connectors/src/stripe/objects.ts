// Stripe's objects, with the fields that they had before API version 2025-03-31. Events keep the shape of their
// endpoint's version, and servers that imitate Stripe mix both.
import type Stripe from 'stripe' with { 'resolution-mode': 'import' };
import { currencyExponent } from '#libs/money';
import { whole } from '../reading';
import { partOf } from '../shares';

export type { Stripe };
export type Reference = string | { id: string } | null | undefined;

export interface TaxAmount {
  amount: number;
  tax_behavior?: string;
  inclusive?: boolean;
}

export type Line = Stripe.InvoiceLineItem & {
  type?: 'subscription' | 'invoiceitem';
  proration?: boolean;
  price?: Reference;
  plan?: Reference;
  invoice_item?: Reference;
  tax_amounts?: TaxAmount[];
};

export type Invoice = Stripe.Invoice & {
  subscription?: Reference;
  charge?: Reference;
  payment_intent?: Reference;
  total_tax_amounts?: TaxAmount[];
  tax?: number | null;
};

export type InvoiceItem = Stripe.InvoiceItem & {
  subscription?: Reference;
  price?: Reference;
  plan?: Reference;
};
export type Subscription = Stripe.Subscription & { current_period_end?: number };
export type Charge = Stripe.Charge & { invoice?: Reference };
export type CreditNote = Stripe.CreditNote & { refund?: Reference };

export function idOf(reference: Reference): string | null {
  return (typeof reference === 'string' ? reference : reference?.id) ?? null;
}

export function customerIdOf(object: {
  customer?: Reference;
  customer_account?: string | null;
}): string | null {
  return idOf(object.customer) ?? object.customer_account ?? null;
}

/** Stripe's decimals, where they are not those of ISO 4217. */
const DECIMALS = new Map(Object.entries({ isk: 2, ugx: 2, mga: 0 }));

export function minorUnits(amount: unknown, currency: string, field: string): number {
  const decimals = currencyExponent(currency);
  return partOf(whole(amount, field), 10 ** decimals, 10 ** (DECIMALS.get(currency) ?? decimals));
}
