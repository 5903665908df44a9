import { currencyExponent, formatMinorUnits } from '#domain/money';

export type Unit = 'money' | 'count' | 'percent' | 'decimal';

/** Stands for a ratio over zero, which is not 0. */
export const NO_VALUE = '–';

const formats = new Map<string, Intl.NumberFormat>();

function formatWith(options: Intl.NumberFormatOptions, value: number | string): string {
  const key = JSON.stringify(options);
  const format = formats.get(key) ?? new Intl.NumberFormat(undefined, options);
  formats.set(key, format);
  return format.format(value as Intl.StringNumericLiteral);
}

/** "1234.50": exact, with no float in between. */
export const majorUnits = (minorUnits: number, currency: string) =>
  formatMinorUnits(minorUnits, currency, '');

/** Browsers have decimals of their own for some currencies (none for IQD), so the server's are always named. */
export function formatMoney(minorUnits: number, currency: string, signed = false): string {
  const digits = currencyExponent(currency);
  return formatWith(
    {
      style: 'currency',
      currency,
      minimumFractionDigits: digits,
      maximumFractionDigits: digits,
      signDisplay: signed ? 'exceptZero' : 'auto',
    },
    majorUnits(minorUnits, currency),
  );
}

/** A price for one unit, which may be a fraction of a minor unit. */
export function formatUnitPrice(minorUnits: number, currency: string): string {
  const digits = currencyExponent(currency);
  const options = {
    style: 'currency',
    currency,
    minimumFractionDigits: digits,
    maximumFractionDigits: 12,
  } as const;
  return formatWith(options, `${minorUnits.toFixed(9)}e-${digits}`);
}

export const formatCount = (value: number) => formatWith({ maximumFractionDigits: 6 }, value);

export function formatPercent(percent: number, digits = 2): string {
  return `${formatWith({ minimumFractionDigits: digits, maximumFractionDigits: digits }, percent)}%`;
}

export function formatValue(value: number | null, unit: Unit, currency: string): string {
  if (value === null) return NO_VALUE;
  if (unit === 'money') return formatMoney(value, currency);
  if (unit === 'percent') return formatPercent(value);
  return unit === 'count'
    ? formatCount(value)
    : formatWith({ minimumFractionDigits: 2, maximumFractionDigits: 2 }, value);
}

/** Short, for an axis. */
export function formatTick(value: number, unit: Unit, currency: string): string {
  const compact = { notation: 'compact', maximumSignificantDigits: 4 } as const;
  if (unit === 'money')
    return formatWith({ ...compact, style: 'currency', currency }, value / 10 ** currencyExponent(currency));
  return formatWith(compact, value) + (unit === 'percent' ? '%' : '');
}

export function exportValue(value: number | null, unit: Unit, currency: string): string {
  if (value === null) return '';
  return unit === 'money' ? majorUnits(value, currency) : String(value);
}

/** What someone typed, as minor units. It refuses what it would have to round or guess. */
export function parseMoney(text: string, currency: string): number {
  const digits = currencyExponent(currency);
  const [, sign, whole, fraction = ''] = /^(-?)(\d{1,13})(?:\.(\d+))?$/.exec(text.trim()) ?? [];
  if (whole === undefined || fraction.length > digits) {
    const example = majorUnits(1250 * 10 ** digits, currency);
    throw new Error(`Write an amount in ${currency.toUpperCase()} like ${example}, not "${text}".`);
  }
  return Number(sign + whole + fraction.padEnd(digits, '0'));
}

export const plural = (count: number, noun: string) =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
