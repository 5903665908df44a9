import type { Repeatable } from '../provider';
import { MAX_LOOKUP_PAGES, outcomeUnknown } from '../repeats';
import { attempt, REFERENCE_KEY, type Stripe, StripeRefusal } from './sdk';

/**
 * What an earlier call made, whether or not its idempotency key still lives.
 * It reads a list, since Stripe's search can lag behind writes.
 */
export async function findByReference<Item extends { id: string; metadata: Stripe.Metadata | null }>(
  request: Repeatable,
  list: (page: { limit: number; starting_after?: string }) => Promise<Stripe.ApiList<Item>>,
): Promise<Item | null> {
  let lastId: string | undefined;
  for (let pages = 0; pages < MAX_LOOKUP_PAGES; pages++) {
    const page = await attempt(list({ limit: 100, starting_after: lastId }));
    if (page instanceof StripeRefusal)
      throw outcomeUnknown('Stripe', request, `the look-up was refused (${page.code})`);
    const found = page.data.find((item) => item.metadata?.[REFERENCE_KEY] === request.reference);
    if (found || !page.has_more) return found ?? null;
    lastId = page.data.at(-1)?.id;
  }
  throw outcomeUnknown('Stripe', request, 'there is too much to look through');
}
