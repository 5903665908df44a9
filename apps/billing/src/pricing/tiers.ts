import { exactAmount, Fraction } from '#domain/money';
import { exactly } from './decimals';

export const TIER_MODES = ['graduated', 'volume'] as const;

/** Amounts are minor units, and a unit's may have decimals. */
export interface Tier {
  /** Included. Null on the last tier, which has no end. */
  upTo: number | null;
  unitAmount: number;
  flatAmount?: number;
}

export interface UsagePrice {
  unitAmount: number | null;
  /** If there are any, `unitAmount` is not used. */
  tiered: Tier[] | null;
  tierMode: (typeof TIER_MODES)[number];
}

/** Why the tiers cannot price every quantity, if they cannot. */
export function faultOfTiers(tiers: readonly Tier[]): string | null {
  if (tiers.at(-1)?.upTo !== null) return 'must end with a tier whose upTo is null';
  const ends = tiers.map(({ upTo }) => upTo ?? Infinity);
  return ends.every((end, index) => end > (ends[index - 1] ?? 0))
    ? null
    : 'must have upTo rising from above zero';
}

/** Summed exactly, and rounded once. Graduated prices each unit by its own tier; volume all by the last one reached. */
export function priceOfUsage({ unitAmount, tiered, tierMode }: UsagePrice, quantity: Fraction): number {
  let total = Fraction.ZERO;
  let start = Fraction.ZERO;
  for (const tier of tiered ?? [{ upTo: null, unitAmount: unitAmount ?? 0 }]) {
    if (!quantity.exceeds(start)) break;
    const end = tier.upTo === null || !quantity.exceeds(exactly(tier.upTo)) ? quantity : exactly(tier.upTo);
    const units = tierMode === 'volume' ? quantity : end.minus(start);
    const cost = units.times(exactly(tier.unitAmount)).plus(Fraction.of(tier.flatAmount ?? 0));
    total = tierMode === 'volume' ? cost : total.plus(cost);
    start = end;
  }
  return exactAmount(total.round(), 'The price of the usage');
}
