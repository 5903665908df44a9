import ipaddr from 'ipaddr.js';

export interface AllowedTarget {
  /** A host name in lower case, or a range in CIDR notation. */
  host: string;
  /** Null: any. */
  port: number | null;
}

/** An address or a range, as a range. */
export function parseRange(text: string): string | null {
  if (ipaddr.isValidCIDR(text)) return text;
  if (ipaddr.IPv4.isValidFourPartDecimal(text)) return `${text}/32`;
  return ipaddr.IPv6.isValid(text) ? `${text}/128` : null;
}

/** A range, or a host with an optional port. */
export function parseAllowedTarget(text: string): AllowedTarget | null {
  const range = parseRange(text);
  if (range) return { host: range, port: null };
  const [, bracketed, name, port] =
    /^(?:https?:\/\/)?(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?\/?$/.exec(text.toLowerCase()) ?? [];
  const host = bracketed ?? name;
  return host ? { host: parseRange(host) ?? host, port: port ? Number(port) : null } : null;
}
