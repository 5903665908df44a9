export interface Tier {
  name: string;
  /** For one seat. */
  monthlyCents: number;
}

const STARTER: Tier = { name: 'Starter', monthlyCents: 1_900 };
const TEAM: Tier = { name: 'Team', monthlyCents: 4_900 };
const BUSINESS: Tier = { name: 'Business', monthlyCents: 11_900 };

/** As often as new customers choose them. */
export const FIRST_TIERS = [STARTER, STARTER, STARTER, TEAM, TEAM, BUSINESS] as const;

/** A year costs ten months. */
export const MONTHS_CHARGED_PER_YEAR = 10;

export function tierAbove(tier: Tier): Tier {
  return tier === STARTER ? TEAM : BUSINESS;
}

export function tierBelow(tier: Tier): Tier {
  return tier === BUSINESS ? TEAM : STARTER;
}

export function planIdOf(tier: Tier, yearly: boolean): string {
  return `${tier.name.toLowerCase()}-${yearly ? 'yearly' : 'monthly'}`;
}

export const PLANS = [STARTER, TEAM, BUSINESS].flatMap((tier) =>
  [false, true].map((yearly) => ({
    id: planIdOf(tier, yearly),
    name: `${tier.name} ${yearly ? 'yearly' : 'monthly'}`,
    product_name: tier.name,
    billing_freq: yearly ? 'year' : 'month',
    currency: 'usd',
  })),
);
