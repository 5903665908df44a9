import { parse, serialize } from 'cookie';
import type { FastifyRequest } from 'fastify';
import { DAY_MS } from '#domain/calendar';
import { ApiError } from '#platform/http';

export const SESSION_COOKIE = 'runrate_session';
export const SESSION_LIFETIME_MS = 30 * DAY_MS;

export function sessionTokenOf({ headers }: FastifyRequest): string | undefined {
  return parse(headers.cookie ?? '')[SESSION_COOKIE];
}

/** The value of Set-Cookie. With no token, it removes the cookie. */
export function sessionCookie(token: string | null, secure: boolean): string {
  const maxAge = token === null ? 0 : SESSION_LIFETIME_MS / 1000;
  return serialize(SESSION_COOKIE, token ?? '', {
    httpOnly: true,
    sameSite: 'strict',
    path: '/',
    secure,
    maxAge,
  });
}

/**
 * SameSite lets sibling subdomains and other ports through, so a browser's own word on where a request comes
 * from is checked too. A request with neither header is not a browser's.
 */
export function refuseCrossSite({ headers }: FastifyRequest, publicUrl: string | null): void {
  const { origin, host, 'sec-fetch-site': site } = headers;
  const isOwnOrigin = (text: string): boolean =>
    URL.canParse(text) && (new URL(text).host === host || text === (publicUrl && new URL(publicUrl).origin));
  const isOwn = site
    ? site === 'same-origin' || site === 'none'
    : origin === undefined || isOwnOrigin(origin);
  if (!isOwn) throw new ApiError(403, 'cross_site_request', 'The request comes from another site');
}
