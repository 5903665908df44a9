import { exactAmount, Fraction } from '#domain/money';

/** Null over zero, and over less, where a share means nothing. */
export function ratio(numerator: number, denominator: number): Fraction | null {
  return denominator <= 0 ? null : Fraction.of(numerator, denominator);
}

export function twoDecimals(value: Fraction | null): number | null {
  return value && value.times(Fraction.of(100)).round() / 100;
}

export function asPercentage(share: Fraction | null): number | null {
  return twoDecimals(share?.times(Fraction.of(100)) ?? null);
}

export function percentage(part: number, whole: number): number | null {
  return asPercentage(ratio(part, whole));
}

/** 100 less a percentage, so that the pair adds up as printed. */
export function complement(percent: number | null): number | null {
  return percent === null ? null : Math.round(10_000 - percent * 100) / 100 + 0;
}

/** A mean amount in whole minor units. */
export function amountPer(total: number, count: number): number | null {
  return ratio(total, count)?.round() ?? null;
}

export function exactTotal(sum: bigint): number {
  return exactAmount(Number(sum), "A report's total");
}
