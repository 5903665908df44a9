import { ProviderUnavailable, TokenRefused } from '../errors';
import type { MethodDetails, Payer } from '../provider';
import { attempt, demand, idOf, PAYER_KEY, type Stripe, StripeRefusal } from './sdk';

export const BANK_TYPES = ['us_bank_account', 'sepa_debit'] as const;

export async function register(stripe: Stripe, token: string, payer: Payer): Promise<MethodDetails> {
  // Checked here so that a card number or a key, pasted by mistake, is never sent in a URL.
  if (!/^(pm|card)_\w+$/.test(token)) throw new TokenRefused('A Stripe token is a PaymentMethod id (pm_…)');
  const method = await attempt(stripe.paymentMethods.retrieve(token, { expand: ['customer'] }));
  if (method instanceof StripeRefusal) throw new TokenRefused('Stripe knows no such payment method');
  const details = detailsOf(method);

  const { customer } = method;
  if (!customer) return { ...details, providerCustomerId: await saveCard(stripe, method, payer) };
  const owner = typeof customer === 'object' ? customer.metadata?.[PAYER_KEY] : undefined;
  if (owner && owner !== payer.id) throw new TokenRefused('The payment method belongs to another customer');
  return { ...details, providerCustomerId: idOf(customer) };
}

export async function startSetup(
  stripe: Stripe,
  payer: Payer,
  currency: string,
  returnUrl: string,
): Promise<{ setupId: string; url: string }> {
  const { id, url } = await demand(
    stripe.checkout.sessions.create({
      mode: 'setup',
      currency,
      customer: await customerIdFor(stripe, payer),
      allowed_payment_method_types: ['card', ...BANK_TYPES],
      success_url: returnUrl,
      cancel_url: returnUrl,
    }),
  );
  if (!url) throw new ProviderUnavailable('Stripe gave no page for the payer');
  return { setupId: id, url };
}

export async function finishSetup(stripe: Stripe, setupId: string): Promise<string | null> {
  const checkout = await attempt(stripe.checkout.sessions.retrieve(setupId, { expand: ['setup_intent'] }));
  const intent = checkout instanceof StripeRefusal ? null : checkout.setup_intent;
  if (typeof intent !== 'object' || intent?.status !== 'succeeded') return null;
  return intent.payment_method && idOf(intent.payment_method);
}

/** A SetupIntent, unlike attaching, has the bank check the card and agree to later charges. */
async function saveCard(stripe: Stripe, method: Stripe.PaymentMethod, payer: Payer): Promise<string> {
  if (!method.card)
    throw new TokenRefused("A bank account needs the payer's mandate: save it on Stripe's page");
  const customer = await customerIdFor(stripe, payer);
  const intent = await attempt(
    stripe.setupIntents.create({
      customer,
      payment_method: method.id,
      allowed_payment_method_types: ['card'],
      usage: 'off_session',
      confirm: true,
    }),
  );
  if (intent instanceof StripeRefusal) throw new TokenRefused(intent.message);
  if (intent.status !== 'succeeded')
    throw new TokenRefused("The bank wants the payer to confirm this card: save it on Stripe's page");
  return customer;
}

/** A second Stripe customer for one payer is untidy but harmless, so this looks only by email. */
async function customerIdFor(stripe: Stripe, { id, name, email }: Payer): Promise<string> {
  const namesakes = email ? (await demand(stripe.customers.list({ email, limit: 100 }))).data : [];
  const known = namesakes.find(({ metadata }) => metadata[PAYER_KEY] === id);
  if (known) return known.id;
  const created = await attempt(
    stripe.customers.create({
      name: name ?? undefined,
      email: email ?? undefined,
      metadata: { [PAYER_KEY]: id },
    }),
  );
  if (created instanceof StripeRefusal) throw new TokenRefused(created.message);
  return created.id;
}

function detailsOf(method: Stripe.PaymentMethod): MethodDetails {
  const { card, us_bank_account: usAccount, sepa_debit: sepaAccount } = method;
  if (card) {
    const { brand, last4, exp_month: expMonth, exp_year: expYear } = card;
    return { type: 'card', card: { brand, last4, expMonth, expYear } };
  }
  const account = usAccount ?? sepaAccount;
  if (!account) throw new TokenRefused(`Stripe's ${method.type} cannot be used: give a card or bank account`);
  return {
    type: 'bank_account',
    bankAccount: {
      accountHolderName: method.billing_details.name,
      last4: account.last4 ?? '',
      routingNumber: usAccount?.routing_number ?? null,
    },
  };
}
