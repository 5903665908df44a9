import { createHash, randomUUID } from 'node:crypto';
import { looksLikeCardNumber } from '../card-number';
import { ProviderUnavailable, TokenRefused } from '../errors';
import type { MethodDetails, Payer } from '../provider';
import { demand, type PayPalApi } from './api';

interface VaultToken {
  id: string;
  status?: string;
  customer?: { id?: string; merchant_customer_id?: string };
  payment_source?: { paypal?: object };
  links?: { rel: string; href: string }[];
}

const OWNER_PREFIX = 'runrate_';
const APPROVED = new Set(['APPROVED', 'VAULTED', 'TOKENIZED']);

/** Hashed, since PayPal limits this field's length and alphabet. */
function ownerMark(payer: Payer): string {
  return OWNER_PREFIX + createHash('sha256').update(payer.id).digest('hex').slice(0, 40);
}

export async function register(api: PayPalApi, token: string, payer: Payer): Promise<MethodDetails> {
  if (!/^[\w-]{1,255}$/.test(token) || looksLikeCardNumber(token))
    throw new TokenRefused('A PayPal token is the id of a payment token in its vault');
  const answer = await api.get<VaultToken>(`/v3/vault/payment-tokens/${token}`);
  if (!answer.ok && answer.status !== 403) throw new TokenRefused('PayPal knows no such payment token');
  const { customer, payment_source: source } = demand(answer);
  if (!source?.paypal) throw new TokenRefused('The payment token is not for a PayPal account');
  const owner = customer?.merchant_customer_id;
  if (owner?.startsWith(OWNER_PREFIX) && owner !== ownerMark(payer))
    throw new TokenRefused('The payment token belongs to another customer');
  return { type: 'paypal', ...(customer?.id ? { providerCustomerId: customer.id } : {}) };
}

export async function startSetup(
  api: PayPalApi,
  payer: Payer,
  returnUrl: string,
): Promise<{ setupId: string; url: string }> {
  const paypal = {
    usage_type: 'MERCHANT',
    experience_context: { return_url: returnUrl, cancel_url: returnUrl, shipping_preference: 'NO_SHIPPING' },
  };
  const { id, links } = demand(
    await api.post<VaultToken>(
      '/v3/vault/setup-tokens',
      { customer: { merchant_customer_id: ownerMark(payer) }, payment_source: { paypal } },
      randomUUID(),
    ),
  );
  const url = links?.find(({ rel }) => rel === 'approve')?.href;
  if (!url) throw new ProviderUnavailable('PayPal gave no page for the payer');
  return { setupId: id, url };
}

export async function finishSetup(api: PayPalApi, setupId: string): Promise<string | null> {
  const setup = await api.get<VaultToken>(`/v3/vault/setup-tokens/${encodeURIComponent(setupId)}`);
  if (!setup.ok && setup.status !== 403) return null;
  if (!APPROVED.has(demand(setup).status ?? '')) return null;
  // The request id gives a payer who reloads the page the same token.
  const saved = await api.post<VaultToken>(
    '/v3/vault/payment-tokens',
    { payment_source: { token: { id: setupId, type: 'SETUP_TOKEN' } } },
    `save-${setupId}`,
  );
  return !saved.ok && saved.status !== 403 ? null : demand(saved).id;
}
