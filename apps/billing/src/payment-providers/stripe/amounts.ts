import { currencyExponent, Fraction, stripeExponent } from '#domain/money';
import { fitsDecimals } from '../amounts';

function rescale(units: number, fromExponent: number, toExponent: number): number {
  return Fraction.of(units, 10 ** fromExponent)
    .times(Fraction.of(10 ** toExponent))
    .round();
}

/** Null if Stripe cannot move exactly this amount: it wants the last of three decimals to be zero. */
export function toStripeAmount(minorUnits: number, currency: string): number | null {
  const exponent = stripeExponent(currency);
  if (!fitsDecimals(minorUnits, currency, Math.min(exponent, 2))) return null;
  return rescale(minorUnits, currencyExponent(currency), exponent);
}

export function fromStripeAmount(stripeUnits: number, currency: string): number {
  return rescale(stripeUnits, stripeExponent(currency), currencyExponent(currency));
}
