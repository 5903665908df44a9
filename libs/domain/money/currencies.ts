import { data as iso4217 } from 'currency-codes';

/** ISO 4217 lists these, but they have no minor unit and nobody bills in them. */
const NOT_MONEY = new Set('xxx xts xau xag xpd xpt xba xbb xbc xbd xdr xsu xua'.split(' '));

const currentExponents = new Map(iso4217.map(({ code, digits }) => [code.toLowerCase(), digits]));

// Old billing history holds withdrawn currencies (HRK, say), which only the runtime's list has.
const knownCodes = new Set(
  [
    ...currentExponents.keys(),
    ...Intl.supportedValuesOf('currency').map((code) => code.toLowerCase()),
  ].filter((code) => !NOT_MONEY.has(code)),
);

/** The lower-case ISO 4217 code for `text`, or null if there is no such currency. */
export function currencyCode(text: string): string | null {
  if (knownCodes.has(text)) return text;
  const code = text.trim().toLowerCase();
  return knownCodes.has(code) ? code : null;
}

/** How many decimals the currency has: 2 for usd, 0 for jpy, 3 for kwd. */
export function currencyExponent(currency: string): number {
  return (
    currentExponents.get(currency) ??
    new Intl.NumberFormat('en', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits ??
    2
  );
}

/** Where Stripe counts in other units than ISO 4217. */
const STRIPE_EXPONENTS = new Map(Object.entries({ isk: 2, ugx: 2, mga: 0 }));

export function stripeExponent(currency: string): number {
  return STRIPE_EXPONENTS.get(currency) ?? currencyExponent(currency);
}

/** Minor units as major units, digit for digit: 123456 usd is "1,234.56". */
export function formatMinorUnits(minorUnits: number, currency: string, thousandsSeparator = ','): string {
  const exponent = currencyExponent(currency);
  const digits = String(Math.abs(minorUnits)).padStart(exponent + 1, '0');
  const whole = digits.slice(0, digits.length - exponent).replace(/\B(?=(\d{3})+$)/g, thousandsSeparator);
  return `${minorUnits < 0 ? '-' : ''}${whole}${exponent > 0 ? `.${digits.slice(-exponent)}` : ''}`;
}

/** Asking Intl takes longer than the rest of a sentence. */
const signs = new Map<string, string>();

function signOf(currency: string): string {
  const parts = new Intl.NumberFormat('en-US', { style: 'currency', currency }).formatToParts(0);
  const sign = parts.find(({ type }) => type === 'currency')?.value ?? '';
  signs.set(currency, sign);
  return sign;
}

/** For a sentence: "$1,234.56", "-CA$5.00" or "CHF 10.00". */
export function spellMoney(minorUnits: number, currency: string): string {
  const sign = signs.get(currency) ?? signOf(currency);
  return `${minorUnits < 0 ? '-' : ''}${sign}${/[A-Z]$/.test(sign) ? ' ' : ''}${formatMinorUnits(Math.abs(minorUnits), currency)}`;
}

/** For people: "USD 1,234.56". */
export function formatMoney(minorUnits: number, currency: string): string {
  return `${currency.toUpperCase()} ${formatMinorUnits(minorUnits, currency)}`;
}
