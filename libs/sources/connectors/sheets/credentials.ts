import { createPrivateKey, createSign } from 'node:crypto';
import { type FieldType, isPlainObject, parseJsonObject, quoted, Refusal } from '#domain/records';
import { callJson, rerouted } from '../rest';
import { VendorError } from '../vendor-error';

/** A key file names a token address too. It is never used, since the file is the user's. */
const TOKEN_URL = 'https://oauth2.googleapis.com/token';
const SCOPE = 'https://www.googleapis.com/auth/spreadsheets.readonly';
const TOKEN_SECONDS = 3_600;

export interface ServiceAccount {
  client_email: string;
  private_key: string;
}

export type GoogleCredentials = { serviceAccount: ServiceAccount } | { apiKey: string };

export const serviceAccount: FieldType<ServiceAccount> = {
  schema: { type: 'object', additionalProperties: true },
  read(value) {
    const file = typeof value === 'string' ? parseJsonObject(value) : value;
    const { client_email, private_key } = isPlainObject(file) ? file : ({} as Record<string, unknown>);
    if (typeof client_email !== 'string' || typeof private_key !== 'string')
      return new Refusal("must be a service account's JSON key file, with client_email and private_key");
    return isRsaKey(private_key)
      ? { client_email, private_key }
      : new Refusal('has a private_key that is no RSA key in PEM form');
  },
};

function isRsaKey(pem: string): boolean {
  try {
    return createPrivateKey(pem).asymmetricKeyType === 'rsa';
  } catch {
    return false;
  }
}

/** Takes the id, or the address that holds it. */
export const spreadsheetId: FieldType<string> = {
  schema: { type: 'string' },
  read(value) {
    const form =
      /^(?:https:\/\/docs\.google\.com\/spreadsheets\/(?:u\/\d+\/)?d\/)?([\w-]{10,200})(?:[/?#].*)?$/;
    const id = typeof value === 'string' ? form.exec(value.trim())?.[1] : undefined;
    return (
      id ??
      new Refusal(`must be a spreadsheet's id, or its address while it is being edited, not ${quoted(value)}`)
    );
  },
};

export async function authorization(
  credentials: GoogleCredentials,
  baseUrl: string | null,
): Promise<Record<string, string>> {
  if ('apiKey' in credentials) return { 'x-goog-api-key': credentials.apiKey };
  const body = new URLSearchParams({
    grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer',
    assertion: signedClaim(credentials.serviceAccount),
  });
  try {
    const url = rerouted(TOKEN_URL, baseUrl);
    const token = await callJson<{ access_token: string }>('Google', 'sign in', url, {
      method: 'POST',
      body,
    });
    return { authorization: `Bearer ${token.access_token}` };
  } catch (error) {
    if (!(error instanceof VendorError) || error.status !== 400) throw error;
    throw new VendorError(
      "Google refuses the service account's key: it is wrong or revoked. Connect again with a valid one",
      401,
    );
  }
}

function signedClaim({ client_email, private_key }: ServiceAccount): string {
  const iat = Math.floor(Date.now() / 1000);
  const unsigned = [
    { alg: 'RS256', typ: 'JWT' },
    { iss: client_email, scope: SCOPE, aud: TOKEN_URL, iat, exp: iat + TOKEN_SECONDS },
  ]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${unsigned}.${createSign('RSA-SHA256').update(unsigned).sign(private_key, 'base64url')}`;
}
