import { Fraction } from '#domain/money';

export function sum(amounts: readonly number[]): number {
  return amounts.reduce((total, amount) => total + amount, 0);
}

/** `amount` × `part` / `all`, rounded once. */
export function partOf(amount: number, part: number, all: number): number {
  return all <= 0 ? 0 : Fraction.of(amount).times(Fraction.of(part, all)).round();
}

/** Whole shares that add up to `total`. Weights below zero count as zero; if all do, the first takes it all. */
export function shareOut(total: number, weights: readonly number[]): number[] {
  const positive = weights.map((weight) => Math.max(0, weight));
  const all = sum(positive);
  if (all === 0) return weights.map((_, index) => (index === 0 ? total : 0));
  let weightSoFar = 0;
  let given = 0;
  return positive.map((weight) => {
    const share = partOf(total, (weightSoFar += weight), all) - given;
    given += share;
    return share;
  });
}
