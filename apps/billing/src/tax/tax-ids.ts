import { australia, checkVAT, countries } from 'jsvat-next';
import { EU_COUNTRIES } from './rate-table';

const FORMS: Record<string, RegExp> = {
  CA: /^\d{9}(RT\d{4})?$/,
  IN: /^\d{2}[A-Z0-9]{13}$/,
  NO: /^(NO)?\d{9}(MVA)?$/,
  US: /^\d{9}$/,
};

const ANY_FORM = /^[\p{L}\d&]{4,30}$/u;

const VAT_PREFIXES: Record<string, string> = { GR: 'EL', CH: 'CHE' };

/** Offline, so it cannot say that an id is registered. A VAT id gains its country's prefix if it has none. */
export function checkTaxId(country: string, taxId: string): { isValid: boolean; normalised: string } {
  const compact = taxId.toUpperCase().replace(/[\s./-]/g, '');
  if (country === 'AU') {
    const abn = compact.replace(/^(ABN|AU)/, '');
    return { isValid: checkVAT(abn, [australia]).isValid, normalised: abn };
  }
  if (EU_COUNTRIES.has(country) || country === 'GB' || country === 'CH') return checkVatId(country, compact);
  return { isValid: (FORMS[country] ?? ANY_FORM).test(compact), normalised: compact };
}

// Form only: check digits would stop invoices for the sample numbers that people try things out with,
// and passing them does not show that a number is registered.
function checkVatId(country: string, compact: string): { isValid: boolean; normalised: string } {
  const forms = countries.find(({ codes }) => codes[0] === country)?.rules.regex ?? [];
  const prefix = VAT_PREFIXES[country] ?? country;
  const number = compact.replace(new RegExp(`^(${prefix}|${country})`), '');
  const wellFormed = [prefix + number, compact].find((id) => forms.some((form) => form.test(id)));
  // France's forms allow two letters first, which would let a neighbour's id pass as an unprefixed one.
  const isForeign = number === compact && /^[A-Z]{2}/.test(compact) && EU_COUNTRIES.has(country);
  if (wellFormed === undefined || isForeign) return { isValid: false, normalised: compact };
  return { isValid: true, normalised: wellFormed };
}
