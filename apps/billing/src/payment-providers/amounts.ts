import { currencyExponent, formatMinorUnits, Fraction } from '#domain/money';
import type { ChargeResult } from './provider';

/** Whether the amount can be written with no more than `decimals` decimals. */
export function fitsDecimals(minorUnits: number, currency: string, decimals: number): boolean {
  return minorUnits % 10 ** Math.max(0, currencyExponent(currency) - decimals) === 0;
}

/** Major units with at most `decimals` decimals, or null if that would change the amount. */
export function toDecimal(minorUnits: number, currency: string, decimals: number): string | null {
  if (!fitsDecimals(minorUnits, currency, decimals)) return null;
  const [whole = '', fraction = ''] = formatMinorUnits(minorUnits, currency, '').split('.');
  const kept = fraction.slice(0, decimals);
  return kept ? `${whole}.${kept}` : whole;
}

/** The nearest minor units, or null for anything but a plain decimal. */
export function fromDecimal(decimal: string | undefined, currency: string): number | null {
  if (decimal === undefined || !/^\d+(\.\d+)?$/.test(decimal)) return null;
  return Fraction.parse(decimal)
    .times(Fraction.of(10 ** currencyExponent(currency)))
    .round();
}

/** Rounding would move a sum other than the one in the books, so such an amount is declined. */
export function declineTooPrecise(
  vendor: string,
  { amount, currency }: { amount: number; currency: string },
): Extract<ChargeResult, { status: 'declined' }> {
  return {
    status: 'declined',
    chargeId: null,
    code: 'amount_too_precise',
    message: `${formatMinorUnits(amount, currency)} ${currency.toUpperCase()} has more decimals than ${vendor} takes`,
  };
}
