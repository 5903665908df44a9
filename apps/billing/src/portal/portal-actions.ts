import { Injectable } from '@nestjs/common';
import { invalidRequest, requestTypes } from '#platform/http';
import { formatMoney } from '#domain/money';
import { fieldTypes, Refusal } from '#domain/records';
import { Billing } from '../books/billing';
import type { Books } from '../books/books';
import type { Call } from '../books/call';
import { updateCustomer } from '../customers/changes';
import { customers } from '../customers/customer';
import { invoices } from '../invoices/invoice';
import { Taxes } from '../invoices/taxes';
import { payNow } from '../payments/attempts';
import { outcomeOfPayment, requirePaid } from '../payments/payment';
import { methodOf, removeMethod, useForEverything } from '../payments/payment-method';
import { Providers } from '../payments/providers';
import { dateInWords } from '../printing/documents';
import { PARTY_TYPES } from '../settings/party.dto';
import { amend, cancel } from '../subscriptions/changes';
import { Previews } from '../subscriptions/previews';
import { liveSubscription } from '../subscriptions/renewal';
import { subscriptions } from '../subscriptions/subscription';
import { html } from './html';
import { DETAIL_LABELS } from './overview-page';
import { addressOf, backLink, form, page } from './page-frame';
import { type PortalSession, swapSetup } from './portal-session';
import { addOwnMethod, ownPlanChange, planOnOffer } from './self-service';

/** A form that a customer has sent. */
export interface Submission {
  session: PortalSession;
  call: Call;
  field: (name: string) => string;
  publicUrl: string;
}

/** Either something was done, which the overview says, or a page asks for the next step. */
export type Response = { notice: string; action: string } | { page: string };

const details = requestTypes.objectOf(PARTY_TYPES);

@Injectable()
export class PortalActions {
  readonly byName = new Map<string, (submission: Submission) => Promise<Response>>(
    Object.entries({
      details: (sent: Submission) => this.saveDetails(sent),
      pay: (sent: Submission) => this.pay(sent),
      'add-method': (sent: Submission) => this.addMethod(sent),
      'review-plan': (sent: Submission) => this.reviewPlan(sent),
      'review-cancel': (sent: Submission) => this.reviewCancellation(sent),
      'use-method': this.change(
        'billing_customers.write',
        'That is now your default.',
        async (books, id, customerId) => useForEverything(books, await methodOf(books, customerId, id)),
      ),
      'remove-method': this.change(
        'billing_customers.write',
        'The payment method is removed.',
        async (books, id, customerId) => removeMethod(books, await methodOf(books, customerId, id)),
      ),
      'change-plan': this.change(
        'subscriptions.write',
        'Your plan is changed.',
        async (books, id, customerId, field) => {
          const own = await liveSubscription(books, id, customerId);
          await amend(books, own, await ownPlanChange(books, own, await planOnOffer(books, field('planId'))));
        },
      ),
      cancel: this.change(
        'subscriptions.cancel',
        'Your subscription is cancelled.',
        async (books, id, customerId, field) =>
          cancel(books, await liveSubscription(books, id, customerId), {
            atPeriodEnd: true,
            reason: field('reason') || undefined,
          }),
      ),
      resume: this.change(
        'subscriptions.write',
        'Your subscription goes on.',
        async (books, id, customerId) =>
          amend(books, await liveSubscription(books, id, customerId), { cancelAtPeriodEnd: false }),
      ),
    }),
  );

  constructor(
    private readonly billing: Billing,
    private readonly providers: Providers,
    private readonly previews: Previews,
    private readonly taxes: Taxes,
  ) {}

  /** On the way back from a provider's page. Null if the customer has not finished there. */
  async finishSetup(session: PortalSession): Promise<Response | null> {
    const { workspaceId, customerId, setup } = session;
    if (!setup) return null;
    const token = await this.providers.ask(workspaceId, setup.provider, async (provider) =>
      provider.finishSetup?.(setup.setupId),
    );
    if (!token) return null;
    const payer = await this.billing.read(workspaceId, (reading) => customers.get(reading, customerId));
    const instrument = await this.providers.register(workspaceId, setup.provider, token, payer);
    await this.billing.transact(workspaceId, async (books) => {
      if (await swapSetup(books.tx, session, null)) await addOwnMethod(books, customerId, instrument);
    });
    return { action: 'billing_customers.write', notice: 'The payment method is added.' };
  }

  private change(
    action: string,
    notice: string,
    work: (books: Books, id: string, customerId: string, field: Submission['field']) => Promise<unknown>,
  ) {
    return ({ session, call, field }: Submission): Promise<Response> =>
      this.billing.perform(
        call,
        async (books) => void (await work(books, field('id'), session.customerId, field)),
        () => Promise.resolve({ action, notice }),
      );
  }

  private async saveDetails(sent: Submission): Promise<Response> {
    const change = details.read(
      Object.fromEntries(Object.keys(DETAIL_LABELS).map((name) => [name, sent.field(name) || null])),
    );
    if (change instanceof Refusal) throw invalidRequest(`The form's ${change.reason}`);
    if (!change.name && !change.email) throw invalidRequest('Give a name or a mail address');
    await this.taxes.requireKnown(sent.session.workspaceId, sent.session.customerId, change);
    return this.change('billing_customers.write', 'Your details are saved.', (books, _id, customerId) =>
      updateCustomer(books, customerId, change),
    )(sent);
  }

  private async pay({ session, call, field }: Submission): Promise<Response> {
    const work = async (books: Books) =>
      payNow(books, await invoices.get(books, field('id'), session.customerId), undefined);
    const { status } = requirePaid(await this.billing.perform(call, work, outcomeOfPayment));
    return {
      action: 'billing_invoices.write',
      notice: status === 'paid' ? 'Thank you: the invoice is paid.' : 'The payment is under way.',
    };
  }

  private async addMethod(sent: Submission): Promise<Response> {
    const { session, field, publicUrl } = sent;
    const { workspaceId, customerId } = session;
    const { settings, payer } = await this.billing.read(workspaceId, async (reading) => ({
      settings: reading.settings,
      payer: await customers.get(reading, customerId),
    }));
    const provider = await this.providers.requireOffered(workspaceId, settings, field('provider'));
    const setup = await this.providers.ask(workspaceId, provider, async (opened) =>
      opened.startSetup?.(payer, payer.currency ?? 'usd', publicUrl + addressOf(session)),
    );
    if (!setup) {
      const instrument = await this.providers.register(workspaceId, provider, 'ok', payer);
      return this.change('billing_customers.write', 'The payment method is added.', (books) =>
        addOwnMethod(books, customerId, instrument),
      )(sent);
    }
    await this.billing.transact(workspaceId, (books) =>
      swapSetup(books.tx, session, { provider, setupId: setup.setupId }),
    );
    const body = html`<p>
        You enter the details with the payment provider, and they never pass through here.
      </p>
      <p>
        <a href="${setup.url}"><strong>Continue to the provider</strong></a>
      </p>
      ${backLink(session)}`;
    return { page: page('Add a payment method', body) };
  }

  private async reviewPlan({ session, field }: Submission): Promise<Response> {
    const { workspaceId, customerId } = session;
    const id = field('id');
    const { plan, change } = await this.billing.read(workspaceId, async (reading) => {
      const plan = await planOnOffer(reading, field('planId'));
      return {
        plan,
        change: await ownPlanChange(reading, await subscriptions.get(reading, id, customerId), plan),
      };
    });
    const { items, tax, total, amountDue, currency } = await this.previews.ofChange(
      workspaceId,
      id,
      change,
      customerId,
    );
    const row = (label: string, amount: number) =>
      html`<tr>
        <th scope="row">${label}</th>
        <td>${formatMoney(amount, currency)}</td>
      </tr>`;
    const body = html`<table>
        ${items.map(({ description, amount }) => row(description, amount))} ${tax !== 0 && row('Tax', tax)}
        ${total < 0 ? row('Added to your balance', -total) : row('Charged now', amountDue)}
      </table>
      ${form(session, 'change-plan', { id, planId: plan.id }, 'Confirm the change')}${backLink(session)}`;
    return { page: page(`Change to ${plan.name}`, body) };
  }

  private async reviewCancellation({ session, field }: Submission): Promise<Response> {
    const { id, currentPeriodEnd } = await this.billing.read(session.workspaceId, (reading) =>
      subscriptions.get(reading, field('id'), session.customerId),
    );
    const reason = html`<label
      >Why are you leaving? (optional)<input name="reason" maxlength="500"
    /></label>`;
    const body = html`<p>
        It runs until ${dateInWords(currentPeriodEnd)}, and does not renew. Until then you can change your
        mind.
      </p>
      ${form(session, 'cancel', { id }, 'Confirm the cancellation', reason)}${backLink(session)}`;
    return { page: page('Cancel your subscription', body) };
  }
}

/** Reads a form's fields, refusing what cannot be stored. */
export function fieldsOf(body: unknown): Submission['field'] {
  const fields = new URLSearchParams(Buffer.isBuffer(body) ? body.subarray(0, 16_384).toString() : '');
  return (name) => {
    const value = fieldTypes.text(500).read(fields.get(name)?.trim() ?? '');
    if (value instanceof Refusal) throw invalidRequest(`The form's ${name} ${value.reason}`);
    return value;
  };
}
