import { ProviderMisconfigured } from '../errors';
import { type Answer, joinUrl, type JsonRequest, requestJson } from '../json-http';
import type { ProviderOptions } from '../provider';
import { MINUTE_MS } from '../repeats';
import type { Settings } from '../settings';

export interface PayPalRefusal {
  name?: string;
  message?: string;
  details?: { issue?: string; description?: string }[];
}

export type PayPalAnswer<Body> = Answer<Body, PayPalRefusal>;

export function issueOf(refusal: PayPalRefusal): { issue: string; message: string } {
  const detail = refusal.details?.[0];
  const issue = detail?.issue ?? refusal.name ?? 'REFUSED';
  return { issue, message: detail?.description ?? refusal.message ?? `PayPal answered ${issue}` };
}

/** The body of an answer that PayPal refuses only if the app is not set up for it, or is another account's. */
export function demand<Body>(answer: PayPalAnswer<Body>): Body {
  if (answer.ok) return answer.body;
  throw new ProviderMisconfigured(
    `PayPal refused a request (${issueOf(answer.body).issue}): check the app's account and features`,
  );
}

/** PayPal's REST API, with an OAuth access token that is kept while it lasts. */
export class PayPalApi {
  private readonly baseUrl: string;
  private readonly timeoutMs: number;
  private readonly credentials: string;
  private token: { value: string; expiresAtMs: number } | null = null;
  private signingIn: Promise<string> | null = null;

  constructor(settings: Settings, options: ProviderOptions) {
    const ownUrl = settings.isSandbox() ? 'https://api-m.sandbox.paypal.com' : 'https://api-m.paypal.com';
    this.baseUrl = options.baseUrl ?? ownUrl;
    this.timeoutMs = options.timeoutMs;
    const pair = `${settings.required('clientId')}:${settings.required('clientSecret')}`;
    this.credentials = Buffer.from(pair).toString('base64');
  }

  get<Body>(path: string): Promise<PayPalAnswer<Body>> {
    return this.send(path, { method: 'GET', headers: {} });
  }

  /** A string is sent as it is. */
  post<Body>(path: string, body: object | string, requestId?: string): Promise<PayPalAnswer<Body>> {
    return this.send(path, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        prefer: 'return=representation',
        ...(requestId ? { 'paypal-request-id': requestId } : {}),
      },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
  }

  private async send<Body>(path: string, request: JsonRequest): Promise<PayPalAnswer<Body>> {
    const sendOnce = async () => {
      const headers = { ...request.headers, authorization: `Bearer ${await this.accessToken()}` };
      return this.request<Body>(path, { ...request, headers });
    };
    const answer = await sendOnce();
    if (answer.ok || answer.status !== 401) return answer;
    // PayPal can end a token early. It refused the request unread, so sending it again is safe.
    this.token = null;
    const second = await sendOnce();
    if (!second.ok && second.status === 401)
      throw new ProviderMisconfigured("PayPal refused the app's token");
    return second;
  }

  private async accessToken(): Promise<string> {
    if (this.token && Date.now() < this.token.expiresAtMs) return this.token.value;
    return (this.signingIn ??= this.signIn().finally(() => (this.signingIn = null)));
  }

  private async signIn(): Promise<string> {
    const answer = await this.request<{ access_token: string; expires_in: number }>('/v1/oauth2/token', {
      method: 'POST',
      headers: {
        authorization: `Basic ${this.credentials}`,
        'content-type': 'application/x-www-form-urlencoded',
      },
      body: 'grant_type=client_credentials',
    });
    if (!answer.ok)
      throw new ProviderMisconfigured('PayPal refused the clientId and clientSecret for this environment');
    const { access_token: value, expires_in: lifeSeconds } = answer.body;
    this.token = { value, expiresAtMs: Date.now() + lifeSeconds * 1000 - MINUTE_MS };
    return value;
  }

  private request<Body>(path: string, request: JsonRequest): Promise<PayPalAnswer<Body>> {
    return requestJson('PayPal', joinUrl(this.baseUrl, path), request, this.timeoutMs);
  }
}
