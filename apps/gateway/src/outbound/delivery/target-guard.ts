import type { LookupAddress } from 'node:dns';
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import type { AllowedTarget } from '#platform/config';
import { ApiError } from '#platform/http';
import { resolveName } from './resolve-name';

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

type Resolver = (hostname: string) => Promise<LookupAddress[]>;

export class TargetRefused extends ApiError {
  constructor(hostname: string) {
    super(
      400,
      'target_not_allowed',
      `${hostname} is a private, loopback or link-local address. The operator can allow it in RUNRATE_WEBHOOK_ALLOW.`,
    );
  }
}

/** Keeps addresses that users choose away from the network that Runrate runs in. */
export class TargetGuard {
  constructor(
    private readonly allowed: readonly AllowedTarget[],
    private readonly resolve: Resolver = resolveName,
  ) {}

  /** Connect to these and no others: asked again, the name could lead elsewhere. */
  async addressesOf(url: URL): Promise<LookupAddress[]> {
    const hostname = url.hostname.replace(/^\[|\]$|\.$/g, '');
    const port = Number(url.port || (url.protocol === 'https:' ? 443 : 80));
    const hosts = this.allowed.filter((entry) => (entry.port ?? port) === port).map(({ host }) => host);
    const family = isIP(hostname);
    const found = family ? [{ address: hostname, family }] : await this.resolve(hostname);
    const usable = hosts.includes(hostname) ? found : found.filter(({ address }) => isUsable(address, hosts));
    if (usable.length === 0) throw new TargetRefused(hostname);
    return usable;
  }

  /** For an address that is being saved. A name that does not resolve yet passes, since each delivery checks again. */
  async check(url: string): Promise<void> {
    await this.addressesOf(new URL(url)).catch((error: unknown) => {
      if (error instanceof TargetRefused) throw error;
    });
  }
}

function isUsable(text: string, allowedHosts: string[]): boolean {
  const address = ipaddr.process(text);
  if (address.range() === 'unicast' && (address.kind() === 'ipv4' || address.match(GLOBAL_IPV6))) return true;
  return allowedHosts
    .filter((host) => ipaddr.isValidCIDR(host))
    .map((host) => ipaddr.parseCIDR(host))
    .some((range) => range[0].kind() === address.kind() && address.match(range));
}
