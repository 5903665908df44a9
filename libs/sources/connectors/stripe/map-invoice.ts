import { formatMoney } from '#domain/money';
import { quoted } from '#domain/records';
import { discountPartsOf, type Durations } from '../coupons';
import { type Bill, type Fact, type Line as BillLine, problem } from '../facts';
import { currencyOf, fromOptionalSeconds, fromSeconds, required, whole } from '../reading';
import { shareOut, sum } from '../shares';
import {
  customerIdOf,
  idOf,
  type Invoice,
  type InvoiceItem,
  type Line,
  minorUnits,
  type Stripe,
  type TaxAmount,
} from './objects';

/** In Stripe's units. */
interface Amounts {
  net: number;
  discount: number;
  tax: number;
  isTaxInclusive: boolean;
}

const totalOf = (parts: { amount: number }[] | null | undefined, field: string): number =>
  sum((parts ?? []).map(({ amount }) => whole(amount, field)));
const isInclusive = (tax: TaxAmount): boolean => tax.inclusive ?? tax.tax_behavior === 'inclusive';
const taxesOf = (line: Line): TaxAmount[] => line.taxes ?? line.tax_amounts ?? [];

/** `lines` and `payments` are whole lists; the invoice embeds only the first of each. */
export function invoiceFacts(
  invoice: Invoice,
  lines: Line[],
  payments: Stripe.InvoicePayment[],
  durations: Durations,
): Fact[] {
  const customerId = required(customerIdOf(invoice), 'customer');
  const currency = currencyOf(invoice.currency);
  const amounts = amountsOf(invoice, lines);
  const transitions = invoice.status_transitions as Invoice['status_transitions'] | undefined;
  const references = [
    invoice.charge,
    invoice.payment_intent,
    ...payments.flatMap(({ payment }) => [payment.charge, payment.payment_intent]),
  ];
  const bill: Bill = {
    number: invoice.number ?? invoice.id,
    date: fromSeconds(invoice.effective_at ?? transitions?.finalized_at ?? invoice.created, 'created'),
    currency,
    status: statusOf(invoice),
    paidAt: fromOptionalSeconds(transitions?.paid_at, 'paid_at'),
    failedAt: null,
    attempts: invoice.attempt_count ?? null,
    paymentMethod: null,
    paymentIds: references.flatMap((reference) => idOf(reference) ?? []),
    payer: { name: invoice.customer_name ?? null, email: invoice.customer_email ?? null },
    lines: lines.map((line, index) => lineOf(invoice, line, amounts[index] as Amounts, currency, durations)),
  };
  const fact: Fact = { kind: 'bill', id: invoice.id, customerId, value: bill };
  const mismatch = mismatchOf(invoice, sum(amounts.map(({ net }) => net)), currency);
  return mismatch === null
    ? [fact]
    : [fact, problem('warning', customerId, `invoice ${invoice.id}`, mismatch)];
}

function statusOf({ status, attempt_count }: Invoice): Bill['status'] {
  if (status === 'open') return attempt_count > 0 ? 'failed' : 'open';
  const known = (['paid', 'draft', 'void', 'uncollectible'] as const).find((name) => name === status);
  if (!known) throw new Error(`status ${quoted(status)} is unknown`);
  return known;
}

/** A line's amount is before discounts, and holds any inclusive tax. Old invoices give both only in total. */
function amountsOf(invoice: Invoice, lines: Line[]): Amounts[] {
  const gross = lines.map(({ amount }) => whole(amount, "a line's amount"));
  const perLine = (own: number[], total: number, weights: number[]): number[] =>
    own.some(Boolean) ? own : shareOut(total, weights);
  // The discount on a credit makes the credit smaller.
  const discounts = perLine(
    lines.map((line) => Math.sign(line.amount) * Math.abs(totalOf(line.discount_amounts, 'a discount'))),
    totalOf(invoice.total_discount_amounts, 'a discount'),
    lines.map(({ amount, discountable }) => (discountable === false ? 0 : amount)),
  );
  const discounted = gross.map((amount, index) => amount - (discounts[index] ?? 0));
  const allTaxes: TaxAmount[] = invoice.total_taxes ?? invoice.total_tax_amounts ?? [];
  const taxes = perLine(
    lines.map((line) => totalOf(taxesOf(line), 'a tax')),
    totalOf(allTaxes, 'a tax') || (invoice.tax ?? 0),
    discounted,
  );
  const included = perLine(
    lines.map((line) => totalOf(taxesOf(line).filter(isInclusive), 'a tax')),
    totalOf(allTaxes.filter(isInclusive), 'a tax'),
    discounted,
  );
  return discounted.map((amount, index) => ({
    net: amount - (included[index] ?? 0),
    discount: discounts[index] ?? 0,
    tax: taxes[index] ?? 0,
    isTaxInclusive: Boolean(included[index]) && included[index] === taxes[index],
  }));
}

function lineOf(
  invoice: Invoice,
  line: Line,
  amounts: Amounts,
  currency: string,
  durations: Durations,
): BillLine {
  const { net, discount, tax, isTaxInclusive } = amounts;
  const { parent } = line;
  const isOfSubscription = parent
    ? parent.type === 'subscription_item_details'
    : line.type === 'subscription';
  const details = isOfSubscription ? parent?.subscription_item_details : parent?.invoice_item_details;
  const isProration = details?.proration ?? line.proration ?? false;
  const priceId = idOf(line.pricing?.price_details?.price ?? line.price ?? line.plan);
  const ownSubscription = idOf(details?.subscription ?? line.subscription);
  const isRecurring = isOfSubscription || (isProration && priceId !== null);
  const invoiceSubscription = idOf(
    invoice.parent?.subscription_details?.subscription ?? invoice.subscription,
  );
  const causes =
    (line.discount_amounts?.length ? line.discount_amounts : invoice.total_discount_amounts) ?? [];
  const discountUnits = minorUnits(discount, currency, 'discount');
  return {
    id: required(line.id, "a line's id"),
    priceId: isRecurring ? required(priceId, `the price of line ${line.id}`) : null,
    subscriptionId: ownSubscription ?? (isRecurring ? invoiceSubscription : null),
    amount: minorUnits(net, currency, 'amount'),
    discount: discountUnits,
    ...discountPartsOf(
      discountUnits,
      causes.map((cause) => ({
        amount: cause.amount,
        duration: durations.get(idOf(cause.discount) ?? '') ?? null,
      })),
    ),
    tax: minorUnits(tax, currency, 'tax'),
    ...(isTaxInclusive && { isTaxInclusive }),
    quantity: line.quantity ?? null,
    start: isRecurring ? fromSeconds(line.period.start, 'period.start') : null,
    end: isRecurring ? fromSeconds(line.period.end, 'period.end') : null,
    isProration,
    description: line.description ?? null,
    pendingId: idOf(details?.invoice_item ?? line.invoice_item),
  };
}

/** Stripe's own total is a check on how its lines were read. */
function mismatchOf(invoice: Invoice, netOfLines: number, currency: string): string | null {
  const stated = invoice.total_excluding_tax;
  if (typeof stated !== 'number') return null;
  const grants = invoice.total_pretax_credit_amounts?.filter(({ type }) => type !== 'discount');
  const expected = stated + totalOf(grants, 'a credit') - (invoice.shipping_cost?.amount_subtotal ?? 0);
  if (expected === netOfLines) return null;
  const shown = (amount: number): string => formatMoney(minorUnits(amount, currency, 'total'), currency);
  return `Its lines add up to ${shown(netOfLines)} before tax, and its total says ${shown(expected)}. The lines were used`;
}

/** By default Stripe bills a change of plan only with the next renewal, which may be a year away. */
export function pendingItemFacts(item: InvoiceItem): Fact[] {
  const priceId = idOf(item.pricing?.price_details?.price ?? item.price ?? item.plan);
  if (!item.proration || item.invoice || priceId === null) return [];
  const currency = currencyOf(item.currency);
  const net = item.net_amount ?? item.amount;
  const line: BillLine = {
    id: 'pending',
    priceId,
    subscriptionId: idOf(item.parent?.subscription_details?.subscription ?? item.subscription),
    amount: minorUnits(net, currency, 'amount'),
    discount: minorUnits(item.amount - net, currency, 'amount'),
    tax: 0,
    quantity: item.quantity ?? null,
    start: fromSeconds(item.period.start, 'period.start'),
    end: fromSeconds(item.period.end, 'period.end'),
    isProration: true,
    description: item.description ?? null,
  };
  const unpaid = { paidAt: null, failedAt: null, attempts: null, paymentMethod: null, paymentIds: [] };
  const date = fromSeconds(item.date, 'date');
  const value: Bill = {
    ...unpaid,
    number: `pending ${line.subscriptionId}`,
    date,
    currency,
    status: 'open',
    isPending: true,
    lines: [line],
  };
  return [{ kind: 'bill', id: item.id, customerId: required(customerIdOf(item), 'customer'), value }];
}
