import type { Account, AddOn, Invoice, LineItem, Plan, Subscription } from 'recurly';
import { formatInstant } from '#domain/calendar';
import { groupBy } from '#domain/collections';
import { quoted } from '#domain/records';
import { discountPartsOf, type Durations } from '../coupons';
import type { Bill, Credit, Fact, Line } from '../facts';
import { currencyOf, fromMajorUnits, fullName, priceFact, required } from '../reading';
import { shareOut, sum } from '../shares';
import { couponsOn } from './discounts';

const RECURRING = new Set(['plan', 'plan_trial', 'add_on', 'add_on_trial']);
const REFUNDS = new Set(['refund', 'line_item_refund', 'open_amount_refund', 'external_refund']);
/** These move an account's balance, or repeat that an invoice failed. What the balance pays for is counted then. */
const NO_REVENUE = new Set([
  'write_off',
  'carryforward_credit',
  'carryforward_gift_credit',
  'gift_card',
  'prepayment',
]);
const STATUSES = new Map<string, Bill['status']>([
  ['paid', 'paid'],
  ['closed', 'paid'],
  ['open', 'paid'],
  ['pending', 'open'],
  ['processing', 'open'],
  ['past_due', 'open'],
  ['failed', 'uncollectible'],
  ['voided', 'void'],
]);

function instantOf(date: Date | null | undefined, field: string): number {
  const instant = required(date, field).getTime();
  if (Number.isNaN(instant)) throw new Error(`${field} is no time`);
  return instant;
}

const optionalInstant = (date: Date | null | undefined, field: string) =>
  date ? instantOf(date, field) : null;

export function accountFacts(account: Account): Fact[] {
  const id = required(account.code, 'code');
  const address = account.address?.country ? account.address : account.billingInfo?.address;
  const value = {
    name: account.company || fullName(account.firstName, account.lastName),
    email: account.email,
    country: address?.country,
    state: address?.region,
    created_date: formatInstant(instantOf(account.createdAt, 'created_at')),
    custom_variables: Object.fromEntries(
      (account.customFields ?? []).map((field) => [field.name ?? '', field.value ?? '']),
    ),
  };
  return [{ kind: 'customer', id, customerId: id, value }];
}

/** An add-on is billed with its plan, and at its interval. */
export function priceFacts(id: string, plan: Plan, addOn: AddOn | null): Fact[] {
  const row = {
    id,
    name: addOn?.name ?? plan.name,
    billing_freq: plan.intervalUnit?.replace(/s$/, ''),
    billing_freq_count: plan.intervalLength,
    currency: plan.currencies?.[0]?.currency ?? plan.rampIntervals?.[0]?.currencies?.[0]?.currency,
    product_name: plan.name,
  };
  // Seven days are a week, whose monthly value is worked out a little differently.
  const weeks = row.billing_freq === 'day' ? (plan.intervalLength ?? 1) / 7 : NaN;
  const weekly = Number.isInteger(weeks) && { billing_freq: 'week', billing_freq_count: weeks };
  return [priceFact({ ...row, ...weekly }, addOn?.addOnType === 'usage')];
}

export function subscriptionFacts(subscription: Subscription): Fact[] {
  const { state, expiresAt, canceledAt, expirationReason } = subscription;
  const effectiveAt = optionalInstant(state === 'paused' ? subscription.pausedAt : expiresAt, 'expires_at');
  const reason = state === 'paused' ? 'paused' : (expirationReason ?? null);
  const requestedAt = optionalInstant(canceledAt, 'canceled_at');
  const value = {
    trialStart: optionalInstant(subscription.trialStartedAt, 'trial_started_at'),
    trialEnd: optionalInstant(subscription.trialEndsAt, 'trial_ends_at'),
    ending: effectiveAt === null ? null : { requestedAt: requestedAt ?? effectiveAt, effectiveAt, reason },
    isUnconfirmed: state === 'failed',
  };
  const customerId = required(subscription.account?.code, 'account');
  return [{ kind: 'subscription', id: required(subscription.id, 'id'), customerId, value }];
}

export function invoiceFacts(invoice: Invoice, items: LineItem[], durations: Durations): Fact[] {
  if (NO_REVENUE.has(invoice.origin ?? '')) return [];
  const id = required(invoice.id, 'id');
  const customerId = required(invoice.account?.code, 'account');
  const currency = currencyOf(invoice.currency);
  const date = instantOf(invoice.createdAt, 'created_at');
  const stated = STATUSES.get(invoice.state ?? '');
  if (!stated) throw new Error(`state ${quoted(invoice.state)} is unknown`);

  if (REFUNDS.has(invoice.origin ?? '')) {
    if (stated === 'void') return [];
    const common = { at: date, currency, beforePayment: 0, refundIds: [] };
    return refundParts(invoice, items, currency).map((part, index) => ({
      kind: 'credit',
      id: index === 0 ? id : `${id}:${part.billId}`,
      customerId,
      value: { ...common, ...part },
    }));
  }

  const purchases = (invoice.transactions ?? []).filter(
    ({ type }) => type === 'purchase' || type === 'capture',
  );
  const failures = purchases
    .filter(({ status }) => status === 'declined' || status === 'error')
    .map(({ createdAt }) => instantOf(createdAt, "a transaction's created_at"));
  const method = (purchases.find(({ success }) => success) ?? purchases[0])?.paymentMethod;
  const value: Bill = {
    number: invoice.number ?? id,
    date,
    currency,
    status: invoice.state === 'past_due' && failures.length > 0 ? 'failed' : stated,
    paidAt: stated === 'paid' ? optionalInstant(invoice.closedAt, 'closed_at') : null,
    failedAt: failures.length > 0 ? Math.min(...failures) : null,
    attempts: purchases.length || null,
    paymentMethod: method?.cardType?.toLowerCase() ?? method?.object ?? null,
    paymentIds: [],
    lines: items.filter(isOwnCharge).map((item) => lineOf(invoice, item, currency, durations)),
  };
  return [{ kind: 'bill', id, customerId, value }];
}

/** Only a site from before July 2017 has `previous_invoice_id`. On others, each line names the invoice that it pays back. */
function refundParts(
  invoice: Invoice,
  items: LineItem[],
  currency: string,
): Pick<Credit, 'billId' | 'afterPayment' | 'lines'>[] {
  const sizeOf = (amount: unknown, field: string) => Math.abs(fromMajorUnits(amount, currency, field));
  const weightOf = ({ amount }: LineItem) => sizeOf(amount, "a line's amount");
  const previous = invoice.previousInvoiceId ?? null;
  const groups = [...groupBy(items, (item) => item.originalLineItemInvoiceId ?? previous)];
  if (groups.length === 0) groups.push([previous, []]);
  const shares = shareOut(
    sizeOf(invoice.total, 'total'),
    groups.map(([, own]) => sum(own.map(weightOf))),
  );
  return groups.map(([billId, own], index) => ({
    billId,
    afterPayment: shares[index] ?? 0,
    lines: own.flatMap((item) =>
      item.previousLineItemId ? { id: item.previousLineItemId, weight: weightOf(item) } : [],
    ),
  }));
}

/** An invoice from before credit invoices also lists credit that it uses or passes on. */
function isOwnCharge({ legacyCategory, origin }: LineItem): boolean {
  return origin !== 'carryforward' && !/^(applied_credit|carryforward)/.test(legacyCategory ?? '');
}

function lineOf(invoice: Invoice, item: LineItem, currency: string, durations: Durations): Line {
  const tax = fromMajorUnits(item.tax ?? 0, currency, "a line's tax");
  // `amount` is what the customer pays, whether or not the price held the tax.
  const amount = fromMajorUnits(item.amount, currency, "a line's amount") - tax;
  const isRecurring = RECURRING.has(item.origin ?? '') && Boolean(item.subscriptionId && item.endDate);
  const discount = fromMajorUnits(item.discount ?? 0, currency, "a line's discount");
  const causes = couponsOn(item, invoice).map(({ couponId, discountAmount }) => ({
    amount: fromMajorUnits(discountAmount ?? 0, currency, "a coupon's discount"),
    duration: durations.get(couponId ?? '') ?? null,
  }));
  return {
    id: required(item.id, "a line's id"),
    priceId: isRecurring ? [required(item.planId, 'plan_id'), item.addOnId].filter(Boolean).join(':') : null,
    subscriptionId: item.subscriptionId ?? null,
    amount,
    discount,
    ...discountPartsOf(discount, causes),
    tax,
    quantity: item.quantity ?? null,
    start: optionalInstant(item.startDate, 'start_date'),
    end: optionalInstant(item.endDate, 'end_date'),
    isProration: item.type === 'credit' ? true : null,
    description: item.description ?? null,
  };
}
