import type { LookupAddress } from 'node:dns';
import { lookup, Resolver } from 'node:dns/promises';

const resolver = new Resolver({ timeout: 2_500, tries: 2 });

/**
 * The system's lookup has no time limit and shares a few threads with everything else, so one receiver's name
 * could hold up all. It is asked only about local names, and those that DNS has quickly said it does not know.
 */
export async function resolveName(hostname: string): Promise<LookupAddress[]> {
  if (!hostname.includes('.')) return lookup(hostname, { all: true });
  const answers = await Promise.allSettled([resolver.resolve4(hostname), resolver.resolve6(hostname)]);
  const addresses = answers.flatMap((answer, index) =>
    answer.status === 'fulfilled'
      ? answer.value.map((address) => ({ address, family: index === 0 ? 4 : 6 }))
      : [],
  );
  if (addresses.length > 0) return addresses;
  const isSlow = answers.some(
    (answer) => answer.status === 'rejected' && (answer.reason as { code?: string }).code === 'ETIMEOUT',
  );
  if (isSlow) throw new Error(`The name ${hostname} was not resolved in time`);
  return lookup(hostname, { all: true });
}
