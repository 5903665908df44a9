import { daysToPay, type Journey } from './funnel';

const BUCKET_STARTS = [0, 1, 7, 14, 30, 60, 90];
const BASIS_POINTS = 10_000;

export interface ConversionBucket {
  days: number;
  max_days: number | null;
  count: number;
  percent: number | null;
}

/** How long the leads who paid took to do so. */
export function conversionBuckets(journeys: readonly Journey[]): ConversionBucket[] {
  const buckets = BUCKET_STARTS.map((days, index) => {
    const next = BUCKET_STARTS[index + 1];
    return { days, max_days: next === undefined ? null : next - 1, count: 0 };
  });
  for (const journey of journeys) {
    const taken = daysToPay(journey);
    const bucket = taken === null ? undefined : buckets.findLast(({ days }) => days <= taken);
    if (bucket) bucket.count += journey.customers;
  }
  const percents = percentsOfWhole(buckets.map(({ count }) => count));
  return buckets.map((bucket, index) => ({ ...bucket, percent: percents[index] ?? null }));
}

/** They add up to 100 as printed: the hundredths left over go to the largest remainders. Empty over zero. */
function percentsOfWhole(counts: number[]): number[] {
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (total === 0) return [];
  const shares = counts.map((count) => ({
    points: Math.floor((count * BASIS_POINTS) / total),
    remainder: (count * BASIS_POINTS) % total,
  }));
  const leftOver = shares.reduce((left, { points }) => left - points, BASIS_POINTS);
  for (const share of shares.toSorted((a, b) => b.remainder - a.remainder).slice(0, leftOver)) share.points++;
  return shares.map(({ points }) => points / 100);
}
