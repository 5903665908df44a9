import { createHash, type KeyObject } from 'node:crypto';
import { ProviderMisconfigured, ProviderUnavailable } from '../errors';
import { type Answer, joinUrl, type JsonRequest, requestJson } from '../json-http';
import type { ProviderOptions } from '../provider';
import type { Settings } from '../settings';
import { bearerToken, readPrivateKey } from './bearer-token';

/** The metadata key that marks a checkout as Runrate's. */
export const REFERENCE_KEY = 'runrateReference';

/** The API takes no more, whatever the currency. */
export const MAX_DECIMALS = 2;

export interface Checkout {
  id: string;
  url: string;
  status: string;
  currency: string;
  fiatCurrency?: string;
  metadata?: Record<string, string>;
  settlement?: { feeAmount?: string; currency?: string };
  refunds?: Refund[];
}

export interface Refund {
  id: string;
  status: string;
  reason?: string;
}

type CoinbaseAnswer<Body> = Answer<Body, { errorType?: string; errorMessage?: string }>;

/** The Checkouts API of Coinbase Business. Paths are relative to its collection of checkouts. */
export class CoinbaseApi {
  private readonly collectionUrl: string;
  private readonly timeoutMs: number;
  private readonly keyId: string;
  private readonly key: KeyObject;

  constructor(settings: Settings, { baseUrl, timeoutMs }: ProviderOptions) {
    const path = `${settings.isSandbox() ? '/sandbox' : ''}/api/v1/checkouts`;
    this.collectionUrl = joinUrl(baseUrl ?? 'https://business.coinbase.com', path).href;
    this.timeoutMs = timeoutMs;
    this.keyId = settings.required('apiKeyId');
    this.key = readPrivateKey(settings.required('apiKeySecret'));
  }

  get<Body>(path: string): Promise<CoinbaseAnswer<Body>> {
    return this.send(path, { method: 'GET', headers: {} });
  }

  post<Body>(path: string, body: object, reference: string): Promise<CoinbaseAnswer<Body>> {
    const headers = { 'content-type': 'application/json', 'x-idempotency-key': asUuidV4(reference) };
    return this.send(path, { method: 'POST', headers, body: JSON.stringify(body) });
  }

  async checkout(id: string): Promise<Checkout> {
    const answer = await this.get<Checkout>(`/${encodeURIComponent(id)}`);
    if (answer.ok) return answer.body;
    throw new ProviderMisconfigured(
      `Coinbase knows no checkout ${id}: check the key's account and environment`,
    );
  }

  private async send<Body>(path: string, request: JsonRequest): Promise<CoinbaseAnswer<Body>> {
    const url = new URL(this.collectionUrl + path);
    const authorization = `Bearer ${bearerToken(this.keyId, this.key, request.method, url)}`;
    const signed = { ...request, headers: { ...request.headers, authorization } };
    const answer: CoinbaseAnswer<Body> = await requestJson('Coinbase', url, signed, this.timeoutMs);
    if (answer.ok) return answer;
    if (answer.status === 401 || answer.status === 403)
      throw new ProviderMisconfigured(
        `Coinbase refused the key, or it lacks a permission (${answer.status})`,
      );
    if (answer.body.errorType === 'idempotency_error')
      throw new ProviderUnavailable('Coinbase has seen this reference with other details');
    return answer;
  }
}

/** Coinbase takes only version 4 as an idempotency key, and a reference may be of any version. */
function asUuidV4(reference: string): string {
  const hex = createHash('sha256').update(reference).digest('hex');
  return hex.replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}
