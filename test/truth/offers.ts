import { addMonths, type Day } from '#domain/calendar';
import type { Random } from '../../apps/cli/src/demo';

export type Interval = 'week' | 'month' | 'quarter' | 'year';

/** What a customer has agreed to pay for one thing. */
export interface Offer {
  product: string;
  interval: Interval;
  seats: number;
  seatCents: number;
  discountPercent: number;
}

export const PER_YEAR = { week: 52, month: 12, quarter: 4, year: 1 };
export const ADD_ONS = ['support', 'storage'];
const TIERS = ['basic', 'team', 'pro', 'max'] as const;
const INTERVALS = ['week', 'month', 'month', 'month', 'month', 'quarter', 'year', 'year', 'year'] as const;

export const planOf = ({ product, interval }: Pick<Offer, 'product' | 'interval'>) =>
  `${product}-${interval}`;
export const discountOf = (offer: Offer) =>
  Math.round((offer.seats * offer.seatCents * offer.discountPercent) / 100);
export const priceOf = (offer: Offer) => offer.seats * offer.seatCents - discountOf(offer);
export const yearlyCentsOf = (offer: Offer) => priceOf(offer) * PER_YEAR[offer.interval];

export const PLANS = new Map(
  [...TIERS, ...ADD_ONS, 'free'].flatMap((product) =>
    INTERVALS.map((interval) => {
      const id = planOf({ product, interval });
      const plan = { id, name: id, billing_freq: interval, billing_freq_count: 1, currency: 'usd' };
      return [id, { ...plan, product_name: product }] as const;
    }),
  ),
);

/** Both ends are included. */
export const between = (random: Random, low: number, high: number) => low + random.below(high - low + 1);

/** Counted from the anchor, so that the 31st comes back after February. */
export function renewalDay(anchor: Day, interval: Interval, count: number): Day {
  return interval === 'week' ? anchor + 7 * count : addMonths(anchor, (12 / PER_YEAR[interval]) * count);
}

export function newOffer(random: Random): Offer {
  const monthlyCents = random.chance(0.6) ? 100 * between(random, 9, 300) : between(random, 900, 30_000);
  const seats = random.chance(0.4) ? between(random, 2, 25) : 1;
  const discountPercent = random.chance(0.1) ? 20 : 0;
  const offer = { product: random.pick(TIERS), seats, seatCents: monthlyCents, discountPercent };
  return withInterval({ ...offer, interval: 'month' }, random.pick(INTERVALS), random.pick([1, 1, 10 / 12]));
}

export function newAddOn(random: Random, product: string): Offer {
  const seatCents = random.chance(0.6) ? 100 * between(random, 3, 60) : between(random, 300, 6_000);
  return { product, interval: 'month', seats: 1, seatCents, discountPercent: 0 };
}

export function withInterval(offer: Offer, interval: Interval, factor = 1): Offer {
  const seatCents = Math.round((offer.seatCents * PER_YEAR[offer.interval] * factor) / PER_YEAR[interval]);
  return { ...offer, interval, seatCents };
}

function repriced(random: Random, offer: Offer, factor: number): Offer {
  const step = random.chance(0.6) ? 60 : 1;
  return { ...offer, seatCents: Math.max(240, Math.round((offer.seatCents * factor) / step) * step) };
}

export const CHANGES = {
  price: (random: Random, offer: Offer) => repriced(random, offer, random.pick([0.8, 1.1, 1.25])),
  plan: (random: Random, offer: Offer) => ({
    ...repriced(random, offer, random.pick([0.5, 0.7, 1.5, 2, 3])),
    product: another(random, TIERS, offer.product),
  }),
  seats: (random: Random, offer: Offer) => ({
    ...offer,
    seats: offer.seats > 1 && random.chance(0.4) ? between(random, 1, offer.seats - 1) : offer.seats + 2,
  }),
  discount: (random: Random, offer: Offer) => ({
    ...offer,
    discountPercent: offer.discountPercent ? 0 : random.pick([10, 15, 25, 50]),
  }),
  interval: (random: Random, offer: Offer) =>
    withInterval(
      offer,
      another(random, ['month', 'month', 'quarter', 'year', 'year'], offer.interval),
      random.pick([1, 0.8, 1.2]),
    ),
};

function another<Item>(random: Random, items: readonly [Item, ...Item[]], current: Item): Item {
  const item = random.pick(items);
  return item === current ? another(random, items, current) : item;
}
