// A cell as text for the file reader. What a sheet shows is rounded and spelt by locale, so the value is used.
import { DAY_MS } from '#domain/calendar';

export interface Cell {
  formattedValue?: string;
  effectiveValue?: { numberValue?: number };
  effectiveFormat?: { numberFormat?: { type?: string } };
}

export const CELL_FIELDS = 'formattedValue,effectiveValue/numberValue,effectiveFormat/numberFormat/type';

const DAY_ZERO_MS = Date.UTC(1899, 11, 30);
const LAST_SERIAL_DAY = 2_958_465;

export function cellText({ formattedValue: shown = '', effectiveValue, effectiveFormat }: Cell): string {
  const number = effectiveValue?.numberValue;
  const type = effectiveFormat?.numberFormat?.type;
  if (number === undefined || type === 'PERCENT' || type === 'TIME') return shown;
  if (type === 'DATE' || type === 'DATE_TIME')
    return Math.abs(number) <= LAST_SERIAL_DAY ? dateText(number) : shown;
  // An id that is padded with zeros.
  if (/^0\d+$/.test(shown)) return shown;
  // Sheets keeps 15 digits. Exactly three decimals could pass for thousands.
  const digits = Number.isInteger(number)
    ? String(number)
    : String(Number(number.toPrecision(15))).replace(/\.\d{3}$/, '$&0');
  const sign = type === 'SCIENTIFIC' ? undefined : /[\p{L}\p{Sc}]+/u.exec(shown)?.[0];
  return sign ? `${digits} ${sign}` : digits;
}

function dateText(serialDay: number): string {
  const instant = DAY_ZERO_MS + Math.round((serialDay * DAY_MS) / 1000) * 1000;
  return new Date(instant).toISOString().slice(0, 19).replace('T00:00:00', '');
}
