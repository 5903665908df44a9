import { type Day, dayOf, daysInMonth, FIRST_YEAR } from '#domain/calendar';
import { type FieldType, quoted, Refusal } from '#domain/records';

const MAX_WHOLE_DIGITS = 15;
const MAX_DECIMALS = 30;

export const rateDay: FieldType<Day> = {
  schema: { type: 'string', format: 'date', example: '2025-01-31' },
  read(value) {
    const parts = typeof value === 'string' ? /^(\d{4})-(\d\d?)-(\d\d?)$/.exec(value.trim()) : null;
    const [year = 0, month = 0, day = 0] = parts?.slice(1).map(Number) ?? [];
    return year >= FIRST_YEAR && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month)
      ? dayOf(year, month, day)
      : new Refusal(`must be a real date from ${FIRST_YEAR} on, such as 2025-01-31, not ${quoted(value)}`);
  },
};

/** Gives a plain decimal. It moves the point among the digits as they were written, so nothing is rounded. */
export const exactRate: FieldType<string> = {
  schema: { oneOf: [{ type: 'number' }, { type: 'string' }], example: 1.0842 },
  read(value) {
    const text = typeof value === 'number' || typeof value === 'string' ? String(value).trim() : '';
    const [, whole = '', decimals = '', exponent = '0'] =
      /^\+?(\d{0,99})(?:\.(\d{0,99}))?(?:e([+-]?\d{1,3}))?$/i.exec(text) ?? [];
    const digits = whole + decimals;
    if (!/[1-9]/.test(digits))
      return new Refusal(`must be a number above zero, such as 1.0842, not ${quoted(value)}`);

    const point = whole.length + Number(exponent);
    const padded = '0'.repeat(Math.max(0, -point)) + digits.padEnd(point, '0');
    const before = padded.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0';
    const after = padded.slice(Math.max(0, point)).replace(/0+$/, '');
    if (before.length > MAX_WHOLE_DIGITS || after.length > MAX_DECIMALS) {
      return new Refusal(
        `must have at most ${MAX_WHOLE_DIGITS} digits before the point and ${MAX_DECIMALS} after, not ${quoted(value)}`,
      );
    }
    return after === '' ? before : `${before}.${after}`;
  },
};
