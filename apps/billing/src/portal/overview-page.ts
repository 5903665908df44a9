import { formatMoney } from '#domain/money';
import type { Reading } from '../books/books';
import { type BillingPlan, plans } from '../catalogue/catalogue';
import { creditNotes } from '../credits/credit-note';
import { type BillingCustomer, customers } from '../customers/customer';
import { type Invoice, invoices } from '../invoices/invoice';
import { type Method, paymentMethods, type ProviderName } from '../payments/payment-method';
import { dateInWords } from '../printing/documents';
import { sellerOf } from '../settings/settings';
import { LIVE_STATUSES, type Subscription, subscriptions } from '../subscriptions/subscription';
import { type Html, html } from './html';
import { addressOf, form, page } from './page-frame';
import type { PortalSession } from './portal-session';
import { plansOnOffer } from './self-service';

const WAYS_TO_PAY: Record<ProviderName, string> = {
  stripe: 'Card or bank account',
  paypal: 'PayPal',
  coinbase: 'Crypto',
  bank_transfer: 'Bank transfer',
  test: 'Test card',
};

export const DETAIL_LABELS = {
  name: 'Name',
  email: 'Mail address',
  address: 'Street and town',
  zip: 'Postcode',
  state: 'State or province',
  country: 'Country',
  taxId: 'Tax id',
};

export async function overviewPage(
  reading: Reading,
  session: PortalSession,
  offered: ProviderName[],
  notice?: string,
): Promise<string> {
  const { customerId, returnUrl } = session;
  const [customer, seller, onOffer] = [
    await customers.get(reading, customerId),
    await sellerOf(reading),
    await plansOnOffer(reading),
  ];
  const running: Html[] = [];
  for (const subscription of await subscriptions.where(reading, { customerId, status: LIVE_STATUSES }))
    running.push(
      subscriptionPart(session, subscription, await plans.get(reading, subscription.planId), onOffer),
    );
  const issued = (await invoices.where(reading, { customerId }))
    .filter(({ number }) => number !== null)
    .toReversed();
  const credits = (await creditNotes.where(reading, { customerId })).toReversed();
  const methods = await paymentMethods.where(reading, { customerId });
  const balances = Object.entries(customer.balances).filter(([, amount]) => amount > 0);

  return page(
    `Your billing with ${seller.name}`,
    html`<p role="status">${notice}</p>
      <p>
        ${customer.name ?? customer.email}${returnUrl && html` · <a href="${returnUrl}">Back to ${seller.name}</a>`}
      </p>
      ${balances.map(([currency, amount]) => html`<p>You have ${formatMoney(amount, currency)} of credit for your next invoices.</p>`)}
      <h2>Subscriptions</h2>
      ${running.length > 0 ? running : html`<p>None is running.</p>`}
      <h2>Payment methods</h2>
      ${methods.map((method) => methodPart(session, method, customer))}
      ${
        offered.length > 0 &&
        html`<div class="row quiet">
          ${form(
            session,
            'add-method',
            {},
            'Add',
            choice(
              'provider',
              'Way to pay',
              offered.map((name) => [name, WAYS_TO_PAY[name]]),
            ),
          )}
        </div>`
      }
      <h2>Invoices</h2>
      ${issued.length > 0 ? issued.map((invoice) => invoicePart(session, invoice)) : html`<p>None yet.</p>`}
      ${credits.map(
        ({ id, number, amount, currency, createdAt }) =>
          html`<div class="row">
            <span
              >${number} · ${formatMoney(-amount, currency)}<br /><small
                >${dateInWords(createdAt)}</small
              ></span
            >
            <a href="${addressOf(session, `/credit-note/${id}`)}">Credit note</a>
          </div>`,
      )}
      <h2>Billing details</h2>
      ${form(session, 'details', {}, 'Save details', detailInputs(customer))}`,
  );
}

function choice(name: string, label: string, options: [value: string, text: string][]): Html {
  return html`<select name="${name}" aria-label="${label}">
    ${options.map(([value, text]) => html`<option value="${value}">${text}</option>`)}
  </select>`;
}

function priceOf({ currency, interval, intervalCount }: BillingPlan, amount: number): string {
  return `${formatMoney(amount, currency)} every ${intervalCount === 1 ? interval : `${intervalCount} ${interval}s`}`;
}

function subscriptionPart(
  session: PortalSession,
  subscription: Subscription,
  plan: BillingPlan,
  onOffer: BillingPlan[],
): Html {
  const { id, quantity, customAmount, status, suspended, cancelAtPeriodEnd, currentPeriodEnd } = subscription;
  const next = `${cancelAtPeriodEnd ? 'Ends' : status === 'trialing' ? 'Trial ends' : 'Renews'} on ${dateInWords(currentPeriodEnd)}`;
  const remark = suspended
    ? 'Suspended until its invoice is paid'
    : status === 'past_due'
      ? `Payment overdue. ${next}`
      : next;
  const others = suspended
    ? []
    : onOffer.filter((other) => other.id !== plan.id && other.currency === plan.currency);
  const options = others.map((other): [string, string] => [
    other.id,
    `${other.name}, ${priceOf(other, other.amount * quantity)}`,
  ]);
  return html`<p>
      <strong>${plan.name}</strong>${quantity > 1 && ` × ${quantity}`},
      ${priceOf(plan, (customAmount ?? plan.amount) * quantity)} <br /><small>${remark}</small>
    </p>
    <div class="row quiet">
      ${options.length > 0 && form(session, 'review-plan', { id }, 'Change plan', choice('planId', 'New plan', options))}
      ${cancelAtPeriodEnd ? form(session, 'resume', { id }, 'Keep subscription') : form(session, 'review-cancel', { id }, 'Cancel subscription')}
    </div>`;
}

function methodPart(
  session: PortalSession,
  { id, provider, details }: Method,
  customer: BillingCustomer,
): Html {
  const { card, bankAccount } = details;
  const account = bankAccount ? `Bank account ending in ${bankAccount.last4}` : WAYS_TO_PAY[provider];
  const name = card
    ? `${card.brand.toUpperCase()} ending in ${card.last4}, expires ${card.expMonth}/${card.expYear}`
    : account;
  return html`<div class="row quiet">
    <span>${name}</span>
    ${customer.defaultPaymentMethod === id ? html`<strong>Default</strong>` : form(session, 'use-method', { id }, 'Make default')}
    ${form(session, 'remove-method', { id }, 'Remove')}
  </div>`;
}

function invoicePart(
  session: PortalSession,
  { id, number, total, currency, status, issuedAt, amountDue, internal }: Invoice,
): Html {
  const isUnderWay = internal.pendingPaymentId !== null;
  const remark = isUnderWay
    ? 'payment under way'
    : amountDue > 0
      ? `${formatMoney(amountDue, currency)} due`
      : status;
  return html`<div class="row">
    <span
      >${number} · ${formatMoney(total, currency)}<br /><small
        >${dateInWords(issuedAt ?? '')}, ${remark}</small
      ></span
    >
    ${amountDue > 0 && !isUnderWay && form(session, 'pay', { id }, 'Pay now')}
    <a href="${addressOf(session, `/invoice/${id}`)}">Invoice</a>
    ${status === 'paid' && html`<a href="${addressOf(session, `/receipt/${id}`)}">Receipt</a>`}
  </div>`;
}

function detailInputs(customer: BillingCustomer): Html {
  const inputs = Object.entries(DETAIL_LABELS).map(([name, label]) => {
    const value = customer[name as keyof typeof DETAIL_LABELS]?.replace(/\r?\n/g, ', ');
    return html`<label>${label}<input name="${name}" value="${value}" /></label>`;
  });
  return html`<div class="grid">${inputs}</div>`;
}
