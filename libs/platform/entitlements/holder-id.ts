export const HOLDER_TYPES = ['customer', 'namespace', 'user'] as const;
export type HolderType = (typeof HOLDER_TYPES)[number];

/** Whoever packages, boosts and usage belong to. */
export type Holder = `${HolderType}:${string}`;

export function partsOf(holder: Holder): { type: HolderType; id: string } {
  const colon = holder.indexOf(':');
  return { type: holder.slice(0, colon) as HolderType, id: holder.slice(colon + 1) };
}

/** As answers and events name a holder: one of the three is set. */
export function idsOf(holder: Holder | null): Record<`${HolderType}_id`, string | null> {
  const parts = holder && partsOf(holder);
  return {
    customer_id: null,
    namespace_id: null,
    user_id: null,
    ...(parts && { [`${parts.type}_id`]: parts.id }),
  };
}
