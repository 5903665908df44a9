import { createHash, randomBytes } from 'node:crypto';

/** Something that proves who its bearer is. Store only its hash. */
export function randomToken(prefix = ''): string {
  return prefix + randomBytes(24).toString('hex');
}

/** An id that says what it names, such as `wh_…`. */
export function randomId(prefix: string): string {
  return `${prefix}_${randomBytes(12).toString('hex')}`;
}

/** A random token cannot be guessed, so a slow hash would only slow every request. */
export function hashOf(token: string | Buffer): string {
  return createHash('sha256').update(token).digest('hex');
}
