import type { Span } from '#domain/calendar';
import { Fraction } from '#domain/money';

/** `amount` times `part` over `whole`, rounded half away from zero. Nothing of nothing is nothing. */
export function shareOf(amount: number, part: number, whole: number): number {
  if (whole === 0) return 0;
  return Fraction.of(amount)
    .times(Fraction.of(part * Math.sign(whole), Math.abs(whole)))
    .round();
}

/** What is left of a period's amount at an instant within it, by time. */
export function unusedPart(amount: number, { startMs, endMs }: Span, atMs: number): number {
  return shareOf(amount, endMs - Math.min(Math.max(atMs, startMs), endMs), endMs - startMs);
}

/** Splits an amount by weights, so that the parts add up to it. With weights that sum to zero, the last takes it all. */
export function apportion(amount: number, weights: readonly number[]): number[] {
  const whole = weights.reduce((sum, weight) => sum + weight, 0);
  let [weighed, given] = [0, 0];
  return weights.map((weight, index) => {
    weighed += weight;
    const part = (index === weights.length - 1 ? amount : shareOf(amount, weighed, whole)) - given;
    given += part;
    return part;
  });
}
