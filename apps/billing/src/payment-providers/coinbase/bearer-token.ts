import { createPrivateKey, type KeyObject, randomBytes, sign } from 'node:crypto';
import { ProviderMisconfigured } from '../errors';

const TOKEN_LIFE_SECONDS = 120;

export function readPrivateKey(secret: string): KeyObject {
  const key = parseKey(secret);
  if (key?.asymmetricKeyType === 'ed25519' || key?.asymmetricKeyDetails?.namedCurve === 'prime256v1')
    return key;
  throw new ProviderMisconfigured(
    'Set apiKeySecret for coinbase to an ECDSA key as PEM, or an Ed25519 key as base64',
  );
}

function parseKey(secret: string): KeyObject | null {
  try {
    // A key copied out of Coinbase's JSON file still has its line breaks escaped.
    if (secret.includes('-----BEGIN')) return createPrivateKey(secret.replaceAll('\\n', '\n'));
    const pair = Buffer.from(secret, 'base64');
    if (pair.length !== 64) return null;
    const [d, x] = [pair.toString('base64url', 0, 32), pair.toString('base64url', 32)];
    return createPrivateKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', d, x } });
  } catch {
    return null;
  }
}

/** A JWT that is good for one method and path. */
export function bearerToken(keyId: string, key: KeyObject, method: string, url: URL): string {
  const isEdwards = key.asymmetricKeyType === 'ed25519';
  const nonce = randomBytes(16).toString('hex');
  const header = { alg: isEdwards ? 'EdDSA' : 'ES256', typ: 'JWT', kid: keyId, nonce };
  const now = Math.floor(Date.now() / 1000);
  const uri = `${method} ${url.host}${url.pathname}`;
  // Clients of the Business API name the request in `uri`, and Coinbase's own SDK in `uris`.
  const claims = { iss: 'cdp', sub: keyId, nbf: now, exp: now + TOKEN_LIFE_SECONDS, uri, uris: [uri] };
  const signed = [header, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  const signature = sign(isEdwards ? null : 'sha256', Buffer.from(signed), {
    key,
    dsaEncoding: 'ieee-p1363',
  });
  return `${signed}.${signature.toString('base64url')}`;
}
