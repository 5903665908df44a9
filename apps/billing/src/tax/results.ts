import { Fraction } from '#domain/money';
import type { TaxLine, TaxResult } from './tax';

/** A rate is a whole number of millionths, so that 9.975% is exact. */
export type Millionths = number;

export function toMillionths(rate: number): Millionths {
  return Math.round(rate * 1_000_000);
}

export function percentOf(rate: Millionths): string {
  const digits = String(rate).padStart(5, '0');
  return `${digits.slice(0, -4)}.${digits.slice(-4)}`.replace(/\.?0*$/, '');
}

/** Each tax is owed to its own authority, so each is rounded by itself. */
export function taxLine(name: string, rate: Millionths, netAmount: number): TaxLine {
  const amount = Fraction.of(netAmount).times(Fraction.of(rate, 1_000_000)).round();
  return { name, percent: percentOf(rate), amount };
}

export function taxed(...lines: TaxLine[]): TaxResult {
  return { amount: lines.reduce((sum, line) => sum + line.amount, 0), lines, treatment: 'taxed', note: null };
}

export function untaxed(
  treatment: Exclude<TaxResult['treatment'], 'taxed'>,
  note: string | null = null,
): TaxResult {
  return { amount: 0, lines: [], treatment, note };
}
